"""python -m benchmarks quality"""

import argparse
import csv
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import plants
from benchmarks.quality import runs
from benchmarks.quality.contest import Job, contest
from benchmarks.quality.tables import render
from benchmarks.workers import append

DEFAULT_KINDS = ["small", "paper", "shop", "factory", "highmix"]


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_args(argv)
    if not options.render_only:
        with TemporaryDirectory() as scratch:
            folders = []
            for given in options.folders:
                found = plants.plants_in(given)
                folders += found or parser.error(f"{given} holds no plant")
            folders += _generated(options, Path(scratch))
            _run([job for folder in folders for job in _jobs(folder, options)], options.results)
    if not options.results.exists():
        parser.error(f"there are no results in {options.results}")
    results = runs.load(options.results)
    print(render(results))
    if options.plot:
        from benchmarks.quality.plot import draw

        draw(results, options.plot)
    if any(run.failure and not run.is_peer for run in results):
        sys.exit("Some of pmd's runs failed.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks quality",
        description="Adds runs to the results file, then prints the whole file as Markdown.",
    )
    add = parser.add_argument
    add("--kinds", nargs="+", choices=plants.KINDS, help="default, with no folders: all but group")
    add("--plant-seeds", nargs="+", type=int, default=[1], help="default: 1")
    add(
        "--folders",
        nargs="+",
        type=Path,
        default=[],
        help="plants, or folders of plants; a records.csv (plant,throughput) beside them is read",
    )
    add(
        "--contenders",
        nargs="+",
        choices=runs.LABELS,
        default=["auto", "swarm", *runs.PEERS],
        help="default: all but exact",
    )
    add("--limits", nargs="+", type=float, help="pmd's seconds; default: 2 10, or 60 for group")
    add("--seeds", nargs="+", type=int, default=[1, 2, 3], help="pmd's; default: 1 2 3")
    add("--peer-limit", type=float, default=60.0, help="seconds; default: 60")
    add("--peer-seeds", nargs="+", type=int, default=[1], help="default: 1")
    add("--threads", type=int, default=2, help="default: 2")
    add("--results", type=Path, default=Path("build/quality.jsonl"), help="default: %(default)s")
    add("--render-only", action="store_true", help="run nothing")
    add("--plot", type=Path, help="draw quality against time into this .png or .svg")
    return parser


def _generated(options: argparse.Namespace, scratch: Path) -> Iterator[Path]:
    for kind in options.kinds or ([] if options.folders else DEFAULT_KINDS):
        for seed in options.plant_seeds:
            plants.make(kind, seed, scratch / f"{kind}-{seed}")
            yield scratch / f"{kind}-{seed}"


def _jobs(folder: Path, options: argparse.Namespace) -> Iterator[Job]:
    limits = options.limits or ([60.0] if folder.name.startswith("group-") else [2.0, 10.0])
    for contender in options.contenders:
        if contender in runs.PEERS:
            efforts = [(options.peer_limit, [seed]) for seed in options.peer_seeds]
        else:
            efforts = [(limit, options.seeds) for limit in limits]
        for limit, seeds in efforts:
            yield Job(str(folder), contender, limit, seeds, options.threads, _record(folder))


def _record(plant: Path) -> float | None:
    path = plant.parent / "records.csv"
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines() if path.exists() else [])
    return next((float(row["throughput"]) for row in rows if row["plant"] == plant.name), None)


def _run(jobs: list[Job], results: Path) -> None:
    minutes = sum(job.limit * len(job.seeds) for job in jobs) / 60
    print(f"{len(jobs)} jobs, whose limits add up to {minutes:.1f} minutes", file=sys.stderr)
    for job in jobs:
        finished = contest(job)
        append(results, finished)
        values = "; ".join(run.failure or f"{run.value(job.limit):,.2f}" for run in finished)
        print(f"{finished[0].plant} {job.contender} {job.limit:g} s: {values}", file=sys.stderr)
