"""What `pmd whatif` prints."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from pmd.analysis.jobs.loaded_plant import LoadedPlant
from pmd.analysis.whatif.answers import Answer, Answers
from pmd.analysis.whatif.effect import Effect
from pmd.cli.answers import measure, period
from pmd.cli.console import print_issues, print_line, print_table
from pmd.domain.errors import Issue
from pmd.ingest.messages import counted
from pmd.model import Problem

_MOST_LINES = 10


def print_answers_as_json(found: Answers, *, as_list: bool) -> None:
    if as_list:
        print(json.dumps([x.receipt.row | {"gain": x.effect.gain} for x in found.answers]))
    else:
        print(json.dumps(found.answers[0].receipt.row))
    print_issues(
        Issue("warning", "", f"{answer.scenario.name}: {note}")
        for answer in found.answers
        for note in answer.notes
    )


def print_answers(found: Answers, loaded: LoadedPlant) -> None:
    baseline = found.baseline
    print_line(f"What-if for {period(baseline.plan_date, baseline.days)}", "bold")
    print_line(
        f"  Baseline {baseline.value:,.2f}, gap {baseline.gap:.2%}: {_origin(found, loaded)}"
    )
    answers = [x for answer in found.answers for x in (answer, answer.if_first) if x]
    for answer in answers:
        print_line()
        print_line(answer.scenario.name, "bold")
        for sentence in _verdict(answer, loaded.problem):
            print_line(f"  {sentence}")
        runs = f"{found.baseline_run_id} {answer.receipt.run_id}"
        full_list = f"pmd diff --db {loaded.request.database_path} {runs}"
        _print_lines(answer.effect, full_list, is_horizon=not loaded.problem.value_is_throughput)
    if len(answers) > 1:
        _print_ranking(answers)


def _origin(found: Answers, loaded: LoadedPlant) -> str:
    run = f"run {found.baseline_run_id}"
    if loaded.previous is None:
        return f"planned for this comparison ({run})"
    if found.baseline_run_id == loaded.previous.run_id:
        return f"the current plan ({run})"
    reason = "searched further" if loaded.standing_plan() else "brought up to date"
    return f"the current plan's {loaded.previous.value:,.2f}, {reason} ({run})"


def _verdict(answer: Answer, problem: Problem) -> Iterator[str]:
    effect, row = answer.effect, answer.receipt.row
    kind = "Gain of" if effect.gain > 0 else "Loss of"
    change = f"{kind} {abs(effect.gain):,.2f}" if effect.gain else "No gain or loss"
    figure = measure(not problem.value_is_throughput).lower()
    yield f"{change}: {figure} {row[figure]:,.2f} (run {row['run_id']})."
    if not effect.is_proven:
        yield (
            "This is within the unproven gap: perfect plans could differ by anything from "
            f"{effect.least_gain:+,.2f} to {effect.most_gain:+,.2f}."
        )
    if not problem.value_is_throughput:
        before, after = effect.on_time
        was = "as before" if before == after else f"against {before:,}"
        yield f"{after:,} of the book's {len(problem.line_tier):,} lines are on time, {was}."
    for line in effect.new_lines.to_dict("records"):
        yield _taken(line, answer, is_horizon=not problem.value_is_throughput)
    if len(effect.new_lines) and effect.new_lines["planned"].any():
        lost = effect.lines["gain"][effect.lines["gain"] < 0]
        pushed = f"{-lost.sum():,.2f} from {counted(len(lost), 'other line')}"
        yield f"It pushes out {pushed if len(lost) else 'nothing'}."
    if problem.tier_count > 1 and effect.by_tier:
        tiers = ", ".join(f"tier {tier} {gain:+,.2f}" for tier, gain in effect.by_tier.items())
        yield f"By tier: {tiers}."
        if effect.gain > 0 > next(iter(effect.by_tier.values())) and effect.new_lines.empty:
            yield "This is no improvement: later tiers get what an earlier one can no longer use."
    for note in answer.notes:
        yield f"Note: {note}."


def _taken(line: dict[Any, Any], answer: Answer, *, is_horizon: bool) -> str:
    product, planned, ordered = line["product"], line["planned"], line["ordered"]
    if planned == ordered:
        whole = f"all {ordered:,} of {product}"
        if is_horizon:
            whole += f", complete on {_day(line['complete_on'])}"
        if is_late := is_horizon and line["days_late"] > 0:
            whole += f", {counted(int(line['days_late']), 'day')} late"
        others = answer.effect.lines
        is_worse = (others["gain"] < 0) | (others["complete_on"] > others["complete_before"])
        if higher := int((others["outranks"] & is_worse).sum()):
            lines = counted(higher, "line")
            return f"The order fits only at the expense of {lines} of higher priority: {whole}."
        return f"The order {'misses its date' if is_late else 'can be taken'}: {whole}."
    share = f"{planned:,} of {ordered:,} of {product}"
    if line["limited_by"] == "margin":
        return f"The order is not worth taking: {product} earns {line['margin']:,.2f} a unit."
    if answer.if_first:
        return f"The order gets {share}; other lines earn more or come first."
    limit = line["limited_by"] if pd.isna(line["limit_name"]) else line["limit_name"]
    return f"The order cannot be taken in full: {share}, limited by {limit}."


def _print_lines(effect: Effect, full_list: str, *, is_horizon: bool) -> None:
    """The last column adds up to the gain."""
    shown, rest = effect.lines.iloc[:_MOST_LINES], effect.lines.iloc[_MOST_LINES:]
    dates = {"complete_before": "Was complete", "complete_on": "Complete"} if is_horizon else {}
    headers = ("Order", "Product", "Ordered", "Before", "After", *dates.values())
    rows = [
        (
            line["order_id"],
            line["product"],
            *(f"{line[units]:,}" for units in ("ordered", "before", "planned")),
            *(_day(line[column]) for column in dates),
            f"{line['gain']:+,.2f}",
        )
        for line in (*effect.new_lines.to_dict("records"), *shown.to_dict("records"))
    ]
    blanks = [""] * (len(headers) - 2)
    if round(effect.costs_saved, 2):
        rows.append(("", "holding and setups", *blanks, f"{effect.costs_saved:+,.2f}"))
    if not rows:
        return
    headers += (measure(is_horizon),)
    print_line()
    print_table(headers, rows, right=headers[2:])
    if len(rest):
        worth = f", worth {rest['gain'].sum():+,.2f}" * (is_horizon or len(effect.new_lines) > 0)
        print_line(f"... and {len(rest):,} more{worth}: {full_list}")


def _day(day: Any) -> str:
    return "" if pd.isna(day) else f"{day:%Y-%m-%d}"


def _print_ranking(answers: list[Answer]) -> None:
    rows = [
        (
            answer.scenario.name,
            f"{answer.effect.gain:+,.2f}",
            "proven" if answer.effect.is_proven else "within the gap",
            f"{len(answer.effect.lines):,}",
            answer.receipt.run_id,
        )
        for answer in sorted(answers, key=lambda answer: -answer.effect.gain)
    ]
    headers = ("Scenario", "Gain", "Certainty", "Lines affected", "Run")
    print_table(headers, rows, title="Scenarios, best first", right=("Gain", "Lines affected"))
