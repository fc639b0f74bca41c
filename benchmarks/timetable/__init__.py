"""python -m benchmarks timetable: what timetables lose against the whole order book."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory


def main(argv: Sequence[str]) -> None:
    from benchmarks.markdown import table
    from benchmarks.plants import folders_for
    from benchmarks.timetable.contenders import Contest

    parser = argparse.ArgumentParser("python -m benchmarks timetable", description=__doc__)
    parser.add_argument("plants", nargs="+", metavar="PLANT=SECONDS")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--pyjobshop", action="store_true", help="where it can state the plant")
    parser.add_argument("--alone", action="store_true", help="also with no swarm")
    options, rows = parser.parse_args(argv), []
    with TemporaryDirectory() as scratch:
        for given in options.plants:
            name, _, seconds = given.partition("=")
            for folder in folders_for(name, Path(scratch)):
                contest, seeds = Contest(folder, float(seconds or 10)), range(options.seeds)
                runs = [contest.pmd(seed) for seed in seeds]
                row = {
                    "Plant": folder.name,
                    "Operations": f"{runs[0].operations:,}",
                    "Seconds": f"{contest.seconds:g}",
                    "pmd": f"{median(x.loss for x in runs):,.0f}",
                    "Least possible": f"{max(x.least_loss for x in runs):,.0f}",
                    "Gap": f"{median(x.gap for x in runs):.1%}",
                    "By due date": f"{contest.by_due_date():,.0f}",
                }
                if options.pyjobshop:
                    row["PyJobShop"] = contest.pyjobshop(Path(scratch) / "job.json")
                if options.alone:
                    alone = (contest.pmd(seed, swarms=False).loss for seed in seeds)
                    row["No swarm"] = f"{median(alone):,.0f}"
                rows.append(row)
                print(json.dumps(row), flush=True)
    print(table(list(rows[0]), [list(row.values()) for row in rows]))
