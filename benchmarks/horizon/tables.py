"""Runs as Markdown. A cell is the mean over seeds, with the range where they differ."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import TypeAlias

from benchmarks.horizon.runs import LABELS, OWN, PEERS, Run
from benchmarks.markdown import spread, table

Figure: TypeAlias = Callable[[Run], float | None]


def render(runs: Sequence[Run], moments: Sequence[float]) -> str:
    own = [run for run in runs if run.contender in OWN]
    early: dict[str, tuple[Figure, str]] = {f"{x:g} s": (_value_at(x), ",.0f") for x in moments}
    quality: dict[str, tuple[Figure, str]] = {
        "Value": (lambda run: run.value, ",.0f"),
        "Target": (lambda run: run.target, ",.0f"),
        "Bound": (lambda run: run.bound, ",.0f"),
        "Gap": (_gap, ".2%"),
        "Lost of the order book": (lambda run: _lost(run, run.value), ",.0f"),
        "Least possible loss": (lambda run: _lost(run, run.bound), ",.0f"),
        "Gap on the loss": (_gap_on_loss, ".1%"),
    }
    effort: dict[str, tuple[Figure, str]] = {
        "Solve against the limit": (lambda r: r.seconds and r.seconds / r.limit - 1, "+.1%"),
        "Outside the solve, s": (lambda run: run.outside_seconds, ".1f"),
        "Peak memory, MB": (lambda run: run.peak_megabytes, ",.0f"),
    }
    sections = {
        "Value within the limit": _by_contender(runs, lambda run: run.value),
        "Lines complete on time": _by_contender(runs, lambda run: run.on_time, with_lines=True),
        "Bounds": _by_contender(runs, lambda run: run.bound, missing="none"),
        "What pmd proves": _by_figure(own, quality),
        "Early plans": _by_figure(runs, early),
        "Time and memory": _by_figure(runs, effort),
        "Where pmd loses": _losses(runs),
        "Faults": _faults(runs),
    }
    return "\n\n".join(f"### {title}\n\n{text}" for title, text in sections.items() if text)


def _grouped(runs: Sequence[Run]) -> dict[tuple[str, float, str], list[Run]]:
    plants, groups = list(dict.fromkeys(run.plant for run in runs)), defaultdict(list)
    contenders = list(LABELS)
    for run in sorted(runs, key=lambda run: (plants.index(run.plant), run.limit)):
        groups[run.plant, run.limit, run.contender].append(run)
    order = sorted(groups, key=lambda key: (plants.index(key[0]), key[1], contenders.index(key[2])))
    return {key: groups[key] for key in order}


def _figures(runs: Sequence[Run], figure: Figure) -> list[float]:
    return [found for run in runs if not run.failure and (found := figure(run)) is not None]


def _by_contender(
    runs: Sequence[Run], figure: Figure, *, with_lines: bool = False, missing: str = "no plan"
) -> str:
    groups = _grouped(runs)
    contenders = [name for name in LABELS if any(run.contender == name for run in runs)]
    rows = []
    for plant, limit in dict.fromkeys(key[:2] for key in groups):
        cells = (groups.get((plant, limit, name), []) for name in contenders)
        texts = [spread(_figures(cell, figure), ",.0f") or missing * bool(cell) for cell in cells]
        lines = max(run.lines for run in runs if run.plant == plant)
        rows.append([plant, f"{limit:g} s", *[f"{lines:,}"] * with_lines, *texts])
    header = ["Plant", "Limit", *["Lines"] * with_lines, *(LABELS[name] for name in contenders)]
    return table(header, rows)


def _by_figure(runs: Sequence[Run], columns: dict[str, tuple[Figure, str]]) -> str:
    rows = [
        [plant, f"{limit:g} s", LABELS[name]]
        + [spread(_figures(group, figure), style) for figure, style in columns.values()]
        for (plant, limit, name), group in _grouped(runs).items()
    ]
    return table(["Plant", "Limit", "Contender", *columns], rows) if rows else ""


def _losses(runs: Sequence[Run]) -> str:
    rows = []
    for (plant, limit, name), group in _grouped(runs).items():
        if name in OWN and (values := _figures(group, lambda run: run.value)):
            mean = fmean(values)
            rivals = [
                (f"{LABELS[run.contender]}, {run.limit:g} s", run.value)
                for run in runs
                if run.plant == plant and run.contender in PEERS
            ]
            rows += [
                [plant, f"{LABELS[name]}, {limit:g} s", rival, f"{value - mean:,.2f}"]
                for rival, value in [*rivals, ("the target", group[0].target)]
                if value is not None and value > mean + 0.005
            ]
    return table(["Plant", "Contender", "Behind", "By"], rows) if rows else ""


def _faults(runs: Sequence[Run]) -> str:
    return "\n".join(
        f"- {LABELS[run.contender]} on {run.plant}, seed {run.seed}: {fault}"
        for run in runs
        if (fault := _fault(run))
    )


def _fault(run: Run) -> str | None:
    if run.failure or run.rejected:
        return run.failure or f"{run.rejected} of its plans failed the exact check"
    return "it did not stop at its limit, and was cut off" if run.seconds is None else None


def _value_at(moment: float) -> Figure:
    return lambda run: run.value_at(moment) if moment <= run.limit else None


def _gap(run: Run) -> float | None:
    return (run.bound - run.value) / abs(run.bound) if run.bound and run.value is not None else None


def _lost(run: Run, value: float | None) -> float | None:
    return None if value is None else run.book - value


def _gap_on_loss(run: Run) -> float | None:
    lost, least = _lost(run, run.value), _lost(run, run.bound)
    return (lost - least) / lost if lost and least is not None else None
