"""The results as Markdown. A table with nothing to show is left out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import TypeAlias

from benchmarks.markdown import spread, table
from benchmarks.quality.runs import LABELS, OWN, PEERS, Run
from benchmarks.quality.standings import Standings, by_plant, reaches

Rows: TypeAlias = Iterator[list[str]]
"""The header first."""


def render(runs: list[Run]) -> str:
    plants = by_plant(runs)
    generated = [plant for plant in plants if not plant.record]
    recorded = [plant for plant in plants if plant.record]
    sections = {
        "Throughput: mean (range over seeds)": _throughput(generated),
        "Runs that reach a proven optimum": _optima([p for p in generated if p.optimum]),
        "Share of the record: mean (range over seeds)": _shares(recorded),
        "Share of the record by set: mean (range over plants)": _shares_by_set(recorded),
        "Peak memory, and the longest overrun of a limit": _resources(plants),
        "Where pmd is behind": _losses(plants),
        "Failed runs": _failures(runs),
    }
    tables = [(title, *rows) for title, rows in sections.items()]
    return "\n\n".join(
        f"### {title}\n\n{table(header, rows)}" for title, header, *rows in tables if rows
    )


def _contenders(plants: Sequence[Standings]) -> dict[str, str]:
    present = {run.contender for plant in plants for run in plant.runs}
    return {name: label for name, label in LABELS.items() if name in present}


def _throughput(plants: list[Standings]) -> Rows:
    contenders = _contenders(plants)
    yield ["Plant", "Limit", *contenders.values(), "Proven gap of pmd auto"]
    for plant in plants:
        style = ",.0f" if plant.optimum is None else ",.2f"
        for limit in plant.limits:
            values = [spread(plant.values(name, limit), style) for name in contenders]
            gaps = [1 - r.value(limit) / r.bound for r in plant.at("auto", limit) if r.bound]
            yield [plant.plant, f"{limit:g} s", *values, spread(gaps, ".2%")]


def _optima(plants: list[Standings]) -> Rows:
    contenders = _contenders(plants)
    yield ["Plant", "Optimum", "Limit", *contenders.values()]
    for plant in plants:
        optimum = plant.optimum or 0.0
        for limit in plant.limits:
            hits = [_hits(plant.at(name, limit), limit, optimum) for name in contenders]
            yield [plant.plant, f"{optimum:,.2f}", f"{limit:g} s", *hits]


def _hits(runs: list[Run], limit: float, optimum: float) -> str:
    if not runs:
        return ""
    hits = f"{sum(reaches(run.value(limit), optimum) for run in runs)}/{len(runs)}"
    proofs = [run.seconds for run in runs if run.proven and run.seconds and run.seconds <= limit]
    return f"{hits}, {len(proofs)} proven in {spread(proofs, '.2f')} s" if proofs else hits


def _shares_of(plant: Standings, contender: str, limit: float) -> list[float]:
    return [value / plant.record for value in plant.values(contender, limit) if plant.record]


def _shares(plants: list[Standings]) -> Rows:
    contenders = _contenders(plants)
    yield ["Plant", "Record", "Limit", *contenders.values()]
    for plant in plants:
        for limit in plant.limits:
            shares = [spread(_shares_of(plant, name, limit), ".2%") for name in contenders]
            yield [plant.plant, f"{plant.record:,.0f}", f"{limit:g} s", *shares]


def _shares_by_set(plants: list[Standings]) -> Rows:
    """A set is the plants whose names agree up to the first hyphen."""
    contenders, sets = _contenders(plants), defaultdict(list)
    for plant in plants:
        sets[plant.plant.partition("-")[0]].append(plant)
    yield ["Set", "Plants", "Limit", *contenders.values()]
    for set_name, members in sets.items():
        for limit in sorted({limit for plant in members for limit in plant.limits}):
            cells = []
            for name in contenders:
                shares = [_shares_of(plant, name, limit) for plant in members]
                cells.append(spread(list(map(fmean, shares)), ".2%") if all(shares) else "")
            yield [set_name, str(len(members)), f"{limit:g} s", *cells]


def _resources(plants: list[Standings]) -> Rows:
    contenders = _contenders(plants)
    yield ["Plant", *contenders.values()]
    for plant in plants:
        by_contender = ([run for run in plant.runs if run.contender == name] for name in contenders)
        yield [plant.plant, *map(_memory_and_overrun, by_contender)]


def _memory_and_overrun(runs: list[Run]) -> str:
    if not runs:
        return ""
    memory = f"{max(run.peak_megabytes for run in runs):,.0f} MB"
    if any(run.seconds is None for run in runs):
        return f"{memory}, {'failed' if any(run.failure for run in runs) else 'cut off'}"
    overrun = max((run.seconds or 0) / run.limit - 1 for run in runs)
    return f"{memory}, +{overrun:.0%}" if overrun >= 0.01 else memory


def _losses(plants: list[Standings]) -> Rows:
    """Against the best peer, at the shortest limit (pmd's or longer) at which that one is ahead."""
    yield ["Plant", "pmd", "Mean", "Best peer", "Mean", "Behind by"]
    for plant in plants:
        for name, limit in ((name, limit) for name in OWN for limit in plant.limits):
            if not (values := plant.values(name, limit)):
                continue
            own = fmean(values)
            for peer_limit in (longer for longer in plant.limits if longer >= limit):
                best, peer = max((fmean(plant.values(p, peer_limit) or [0]), p) for p in PEERS)
                if not reaches(own, best):
                    yield [
                        plant.plant,
                        f"{name}, {limit:g} s",
                        f"{own:,.2f}",
                        f"{PEERS[peer]}, {peer_limit:g} s",
                        f"{best:,.2f}",
                        f"{1 - own / best:.3%}",
                    ]
                    break


def _failures(runs: list[Run]) -> Rows:
    yield ["Plant", "Contender", "Limit", "Seed", "Failure"]
    for run in runs:
        if run.failure:
            yield [run.plant, LABELS[run.contender], f"{run.limit:g} s", str(run.seed), run.failure]
