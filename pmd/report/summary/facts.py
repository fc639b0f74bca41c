"""The summary's numbers, and the lines that state them."""

from pmd.domain.result import Result
from pmd.report import wording
from pmd.report.formats import counted

_STOP_REASONS = {
    "optimal": "proven optimal",
    "settled": "the best that keeps to the previous plan or fills more lines",
    "time_limit": "stopped at the time limit",
    "iterations": "stopped at the iteration limit",
}


def figures_of(result: Result) -> dict[str, float]:
    """The webhook posts these. All but `throughput` cover the whole horizon."""
    promises = result.promises
    lines = promises if result.days > 1 else result.plan_orders
    statuses = promises["status"].value_counts()
    return {
        "throughput": result.throughput,
        "bound": result.bound,
        "gap": result.gap,
        "order_lines": len(lines),
        "full_lines": int((lines["planned"] == lines["ordered"]).sum()),
        "empty_lines": int((lines["planned"] == 0).sum()),
        "ordered_units": round(lines["ordered"].sum().item(), 6),
        "planned_units": round(lines["planned"].sum().item(), 6),
        "warnings": int((result.input_issues["severity"] != "info").sum()),
        "days": result.days,
        "value": result.value,
        "book": result.book,
        "on_time_lines": int(statuses.get("on time", 0)),
        "late_lines": int(statuses.get("late", 0)),
        "unfinished_lines": int(statuses.get("unfinished", 0)),
        "not_due_lines": int(statuses.get("not due", 0)),
        "overdue_lines": int(promises["overdue"].sum()),
        "most_days_late": int(max(promises["days_late"].dropna(), default=0)),
    }


def headline_of(figures: dict[str, float]) -> str:
    objective = wording.objective(figures).lower()
    return (
        f"{_promises(figures)}; {objective} {figures['value']:,.2f}, gap {figures['gap']:.2%}, "
        f"{figures['full_lines']:,} of {figures['order_lines']:,} lines filled"
    )


def facts_of(result: Result, figures: dict[str, float]) -> dict[str, str]:
    lines, full, empty = (figures[name] for name in ("order_lines", "full_lines", "empty_lines"))
    gap = "under 0.01%" if 0 < result.gap < 0.0001 else f"{result.gap:.2%}"
    bound = f" (no plan can earn more than {result.bound:,.2f})" if result.gap else ""
    facts = {"Promises": _promises(figures)}
    if overdue := int(figures["overdue_lines"]):
        facts["Overdue"] = f"{counted(overdue, 'line')}, due before {result.plan_date}"
    facts |= {wording.objective(figures): f"{result.value:,.2f}", "Gap": gap + bound}
    if book := wording.against_book(figures):
        facts["Against book"] = (
            f"{book.lost:,.2f} below the whole order book (at best {book.least:,.2f})"
        )
    facts |= {
        "Order lines": f"{full:,} of {lines:,} filled, {lines - full - empty:,} in part, "
        f"{empty:,} not at all",
        "Units": f"{figures['planned_units']:,} of {figures['ordered_units']:,}",
        "Solver": f"{result.solver}, {result.solve_seconds:.1f} s, "
        + _STOP_REASONS.get(result.stop_reason, result.stop_reason.replace("_", " ")),
    }
    if figures["warnings"]:
        facts["Warnings"] = f"{figures['warnings']:,}"
    return facts


def _promises(figures: dict[str, float]) -> str:
    late = f"{figures['late_lines']:,} late"
    if days := int(figures["most_days_late"]):
        late += f" by {'up to ' * (figures['late_lines'] > 1)}{counted(days, 'day')}"
    text = f"{figures['on_time_lines']:,} on time, {late}, "
    text += f"{figures['unfinished_lines']:,} not finished"
    return text + (
        f", {figures['not_due_lines']:,} not yet due" if figures["not_due_lines"] else ""
    )
