"""What `pmd whatif` prints."""

import json
from collections.abc import Iterator
from typing import Any

from pmd.analysis.jobs.day import Day
from pmd.analysis.whatif.answers import Answer, Answers
from pmd.analysis.whatif.effect import Effect
from pmd.cli.console import print_issues, print_line, print_table
from pmd.domain.errors import Issue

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


def print_answers(found: Answers, day: Day) -> None:
    baseline = found.baseline
    print_line(f"What-if for {baseline.plan_date}", "bold")
    print_line(
        f"  Baseline {baseline.throughput:,.2f}, gap {baseline.gap:.2%}: {_origin(found, day)}"
    )
    answers = [x for answer in found.answers for x in (answer, answer.if_first) if x]
    for answer in answers:
        print_line()
        print_line(answer.scenario.name, "bold")
        for sentence in _verdict(answer, has_tiers=day.translation.problem.tier_count > 1):
            print_line(f"  {sentence}")
        runs = f"{found.baseline_run_id} {answer.receipt.run_id}"
        _print_lines(answer.effect, f"pmd diff --db {day.request.database_path} {runs}")
    if len(answers) > 1:
        _print_ranking(answers)


def _origin(found: Answers, day: Day) -> str:
    run = f"run {found.baseline_run_id}"
    if day.previous is None:
        return f"planned for this comparison ({run})"
    if found.baseline_run_id == day.previous.run_id:
        return f"the current plan ({run})"
    reason = "searched further" if day.standing_plan() else "brought up to date"
    return f"the current plan's {day.previous.throughput:,.2f}, {reason} ({run})"


def _verdict(answer: Answer, *, has_tiers: bool) -> Iterator[str]:
    effect, row = answer.effect, answer.receipt.row
    kind = "Gain of" if effect.gain > 0 else "Loss of"
    change = f"{kind} {abs(effect.gain):,.2f}" if effect.gain else "No gain or loss"
    yield f"{change}: throughput {row['throughput']:,.2f} (run {row['run_id']})."
    if not effect.is_proven:
        yield (
            "This is within the unproven gap: perfect plans could differ by anything from "
            f"{effect.least_gain:+,.2f} to {effect.most_gain:+,.2f}."
        )
    for line in effect.new_lines.to_dict("records"):
        yield _taken(line, answer)
    if len(effect.new_lines) and effect.new_lines["planned"].any():
        lost = effect.lines["gain"][effect.lines["gain"] < 0]
        pushed = f"{-lost.sum():,.2f} from {len(lost):,} other line{'s' * (len(lost) > 1)}"
        yield f"It pushes out {pushed if len(lost) else 'nothing'}."
    if has_tiers and effect.by_tier:
        tiers = ", ".join(f"tier {tier} {gain:+,.2f}" for tier, gain in effect.by_tier.items())
        yield f"By tier: {tiers}."
        if effect.gain > 0 > next(iter(effect.by_tier.values())) and effect.new_lines.empty:
            yield "This is no improvement: later tiers get what an earlier one can no longer use."
    for note in answer.notes:
        yield f"Note: {note}."


def _taken(line: dict[Any, Any], answer: Answer) -> str:
    product, planned, ordered = line["product"], line["planned"], line["ordered"]
    if planned == ordered:
        return f"The order can be taken: all {ordered:,} of {product}."
    share = f"{planned:,} of {ordered:,} of {product}"
    if line["limited_by"] == "margin":
        return f"The order is not worth taking: {product} earns {line['margin']:,.2f} a unit."
    if answer.if_first:
        return f"The order gets {share}; other lines earn more or come first."
    return f"The order cannot be taken in full: {share}, limited by {line['limit_name']}."


def _print_lines(effect: Effect, full_list: str) -> None:
    if effect.lines.empty:
        return
    rows = [
        (
            line["order_id"],
            line["product"],
            *(f"{line[units]:,}" for units in ("ordered", "before", "after")),
            f"{line['gain']:+,.2f}",
        )
        for line in effect.lines.head(_MOST_LINES).to_dict("records")
    ]
    headers = ("Order", "Product", "Ordered", "Before", "After", "Throughput")
    print_line()
    print_table(headers, rows, right=headers[2:])
    if (rest := len(effect.lines) - _MOST_LINES) > 0:
        print_line(f"... and {rest:,} more: {full_list}")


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
