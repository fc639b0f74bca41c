"""Runs one real service on a small horizon plant through seeded faults. Linux only.

Each round drops a rush order under faults of the files, the storage and the processes at once.
It has to end in the right plan, with the alerts that are due, and every earlier run as it was.
"""

import argparse
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.faults.rounds import Round, deal, play, started
from benchmarks.markdown import table


def main(argv: Sequence[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks faults", description=__doc__)
    parser.add_argument("--faults", type=int, default=100, help="at least so many (default 100)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder for the logs")
    options = parser.parse_args(argv)

    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the service ends too.
    rng, start = Random(options.seed), time.monotonic()
    rounds: list[Round] = []
    with (
        TemporaryDirectory(prefix="pmd-faults-") as scratch,
        started(options.keep or Path(scratch)) as (rig, audit),
    ):
        for number, faults in enumerate(deal(rng), 1):
            rounds.append(last := play(rig, audit, faults, Random(f"{options.seed}-{number}")))
            print(f"{number}: {last}", file=sys.stderr, flush=True)
            if last.broken or sum(len(each.faults) for each in rounds) >= options.faults:
                break
    _print_results(rounds)
    print(
        f"\n{sum(len(each.faults) for each in rounds)} faults in {len(rounds)} rounds and "
        f"{(time.monotonic() - start) / 60:.0f} minutes. {audit.runs_seen} stored runs were "
        "checked after each round."
    )
    if broken := rounds[-1].broken:
        sys.exit(f"Failed in round {len(rounds)}: {broken}")


def _print_results(rounds: list[Round]) -> None:
    rows = []
    for name in sorted({name for each in rounds for name in each.faults}):
        met = [each for each in rounds if name in each.faults]
        delays = [each.alert_seconds[name] for each in met if name in each.alert_seconds]
        rows.append(
            [
                name,
                len(met),
                sum(not each.broken for each in met),
                sum(bool(each.alerts) for each in met),
                f"{max(delays):.0f}" if delays else "",
            ]
        )
    header = ["Fault", "Times", "Ended in the right plan", "With an alert", "Slowest alert, s"]
    print(table(header, rows))
