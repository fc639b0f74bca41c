"""python -m benchmarks horizon"""

import argparse
import csv
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.horizon.runs import LABELS, PEERS, Job, Run
from benchmarks.horizon.tables import render
from benchmarks.plants import folders_for
from benchmarks.workers import append, newest_runs, run_worker

DEFAULT_PLANTS = ["cell-1", "flat-weeks-1", "shop-weeks-1", "factory-weeks-1"]
DEFAULT_SECONDS = 10.0
SECONDS_BY_KIND = {"factory-weeks": 60.0, "group-weeks": 300.0}


def main(argv: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_args(argv)
    if not options.render_only:
        with TemporaryDirectory() as scratch:
            _run(list(_jobs(options, Path(scratch))), options)
    if not options.results.exists():
        parser.error(f"there are no results in {options.results}")
    runs = [Run(**run) for run in newest_runs(options.results)]
    print(render(runs, options.moments))
    if any(run.failure and run.contender not in PEERS for run in runs):
        sys.exit("Some of pmd's runs failed.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks horizon",
        description="Adds runs to the results file, then prints the whole file as Markdown.",
    )
    add = parser.add_argument
    add(
        "plants",
        nargs="*",
        default=DEFAULT_PLANTS,
        metavar="PLANT[=SECONDS]",
        help="KIND-SEED, a plant folder, or a folder of plants. Seconds default to 10, or 60 for "
        f"factory-weeks and 300 for group-weeks. Default: {' '.join(DEFAULT_PLANTS)}",
    )
    add("--targets", type=Path, help="a CSV file with plant, seconds and perhaps a target value")
    add("--contenders", nargs="+", choices=LABELS, default=["auto", *PEERS])
    add("--seeds", nargs="+", type=int, default=[1], help="pmd's; default: 1")
    add("--peer-seeds", nargs="+", type=int, default=[1], help="default: 1")
    add("--peer-limit", type=float, help="seconds; default: the plant's")
    add("--threads", type=int, default=2, help="default: 2")
    add("--side-by-side", action="store_true", help="run two peers at a time, on one thread each")
    add("--moments", nargs="+", type=float, default=[1, 2, 5, 15], help="for early values")
    add("--results", type=Path, default=Path("build/horizon.jsonl"), help="default: %(default)s")
    add("--render-only", action="store_true", help="run nothing")
    return parser


def _jobs(options: argparse.Namespace, scratch: Path) -> Iterator[Job]:
    text = options.targets.read_text("utf-8-sig") if options.targets else ""
    targets = {row["plant"]: row for row in csv.DictReader(text.splitlines())}
    for given in options.plants:
        name, _, seconds = given.partition("=")
        for folder in folders_for(name, scratch):
            row = targets.get(folder.name, {})
            usual = SECONDS_BY_KIND.get(folder.name.rpartition("-")[0], DEFAULT_SECONDS)
            limit = float(seconds or row.get("seconds") or usual)
            target = float(row["target"]) if row.get("target") else None
            for contender in options.contenders:
                if contender in PEERS:
                    threads = 1 if options.side_by_side else options.threads
                    effort = options.peer_limit or limit, options.peer_seeds, threads
                else:
                    effort = limit, options.seeds, options.threads
                yield Job(str(folder), contender, *effort, target)


def _run(jobs: list[Job], options: argparse.Namespace) -> None:
    paired = [job for job in jobs if options.side_by_side and job.contender in PEERS]
    alone = [job for job in jobs if job not in paired]
    seconds = sum(job.limit * len(job.seeds) / (1 + (job in paired)) for job in jobs)
    print(f"{len(jobs)} jobs, whose limits take {seconds / 60:.1f} minutes", file=sys.stderr)
    pool = ThreadPoolExecutor(2)
    try:
        for runner, batch in ((map, alone), (pool.map, paired)):
            for runs in runner(_runs_of, batch):
                append(options.results, runs)
                for run in runs:
                    outcome = run.failure or run.value
                    print(f"{run.plant} {run.contender} {run.seed}: {outcome}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def _runs_of(job: Job) -> list[Run]:
    events, status, megabytes = run_worker("benchmarks.horizon.worker", job)
    by_seed = {event["seed"]: event for event in events}
    plant = Path(job.folder).name
    common: dict[str, Any]
    common = {"limit": job.limit, "target": job.target, "peak_megabytes": megabytes}
    outcomes = (by_seed.get(x, {"seed": x, "failure": f"exit status {status}"}) for x in job.seeds)
    return [Run(plant, job.contender, **(outcome | common)) for outcome in outcomes]
