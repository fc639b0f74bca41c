"""Speed and memory targets. A topic is a module here with `measure(scratch)`."""

import argparse
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.markdown import table
from benchmarks.speed.measurement import Measurement


def main(argv: Sequence[str]) -> None:
    known = _topics()
    parser = argparse.ArgumentParser("python -m benchmarks speed")
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"default: {' '.join(known)}")
    topics = parser.parse_args(argv).topics or known
    if unknown := sorted(set(topics) - set(known)):
        parser.error(f"no topic {', '.join(unknown)}; choose from {', '.join(known)}")

    rows, failed = [], []
    for topic in topics:
        print(f"Measuring {topic}", file=sys.stderr)
        try:
            rows += [_row(topic, measurement) for measurement in _measure_apart(topic)]
        except Exception:  # One broken topic must not cost the others their results.
            traceback.print_exc()
            failed.append(topic)
    print(table(["Topic", "Measurement", "Result", "Target"], rows))
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


def _topics() -> list[str]:
    """The modules that define `measure`, found without paying for their imports."""
    sources = {
        module.name: Path(__file__).with_name(f"{module.name}.py")
        for module in pkgutil.iter_modules(__path__)
        if not module.ispkg
    }
    return [name for name, path in sources.items() if "\ndef measure(" in path.read_text("utf-8")]


def _measure_apart(topic: str) -> list[Measurement]:
    """In a new process, so that no topic inherits another's imports or peak memory."""
    with (
        TemporaryDirectory(prefix=f"pmd-{topic}-") as scratch,
        ProcessPoolExecutor(1, get_context("spawn")) as process,
    ):
        return process.submit(_measure, topic, Path(scratch)).result()


def _measure(topic: str, scratch: Path) -> list[Measurement]:
    return list(import_module(f"{__name__}.{topic}").measure(scratch))


def _row(topic: str, measurement: Measurement) -> list[str]:
    name, value, unit, target = measurement
    figure = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return [topic, name, f"{figure} {unit}".strip(), target]
