"""Why each short line is short.

Lines of one product that wait for the same number of units have the same answer, so the work
grows with the products and not with the lines.
"""

import numpy as np
import pandas as pd

from pmd.explain.lines import Explanation
from pmd.model import Counts, Plan
from pmd.model.one_day.blockers import Blocker, blockers
from pmd.model.one_day.slack import Slack, next_shipment
from pmd.translate.one_day import Translation

MOST_ROWS = 2_000_000
"""Of order_limits. Each short line has an equal share, and keeps its most telling blockers."""


def explain(translation: Translation, plan: Plan) -> Explanation:
    problem = translation.problem
    is_short = plan.units < problem.line_quantity
    lines = np.flatnonzero(is_short & (problem.line_margin > 0))
    wanted = next_shipment(problem, plan.units)[lines]
    sizes, line_size = np.unique(wanted, return_inverse=True)
    questions, line_question = np.unique(
        problem.line_product[lines] * len(sizes) + line_size, return_inverse=True
    )

    asker, share = _Asker(Slack(problem, plan)), max(1, MOST_ROWS // max(1, len(lines)))
    reasons, listed, is_cut = [], [], False
    for question in questions.tolist():
        product, size = divmod(question, len(sizes))
        reason, found = asker.why_not(product, int(sizes[size]))
        reasons.append(reason)
        listed.append(found[:share])
        is_cut |= len(found) > share

    details = _details(translation, [blocker for found in listed for blocker in found])
    counts = np.array([len(found) for found in listed], np.int64)
    first_row = np.cumsum(counts) - counts
    line_counts, line_first_row = counts[line_question], first_row[line_question]

    limited_by = np.full(len(is_short), None)
    limited_by[is_short] = "margin"
    limited_by[lines] = np.array(reasons, object)[line_question]
    limit_name, is_named = np.full(len(is_short), None), line_counts > 0
    limit_name[lines[is_named]] = details["limit_name"].to_numpy()[line_first_row[is_named]]

    keys = translation.plant.orders[["order_id", "line", "product"]]
    halves = (
        keys.take(np.repeat(lines, line_counts)),
        details.take(_runs(line_first_row, line_counts)),
    )
    note = f"with {len(lines):,} short lines, order_limits keeps the first {share} blockers of each"
    return Explanation(
        pd.Series(limited_by, dtype="str"),
        pd.Series(limit_name, dtype="str"),
        pd.concat([half.reset_index(drop=True) for half in halves], axis=1),
        [note] if is_cut else [],
    )


class _Asker:
    def __init__(self, slack: Slack) -> None:
        self._slack = slack
        self._of_one_unit: dict[int, list[Blocker]] = {}

    def why_not(self, product: int, units: int) -> tuple[str, list[Blocker]]:
        """The reason, and all that blocks `units`, led by what the reason names."""
        if product not in self._of_one_unit:
            self._of_one_unit[product] = blockers(self._slack, product, 1)
        of_one_unit = self._of_one_unit[product]
        found = of_one_unit if units == 1 else blockers(self._slack, product, units)
        if not of_one_unit:
            return ("minimum" if found else "search"), found
        named = of_one_unit[0]
        lead = next((x for x in found if (x.kind, x.number) == (named.kind, named.number)), named)
        return _reason(named), [lead, *(blocker for blocker in found if blocker is not lead)]


def _reason(blocker: Blocker) -> str:
    """`part` stands for all that cannot be made, a product with only its stock too."""
    return "part" if blocker.kind == "product" else blocker.kind


def _details(translation: Translation, found: list[Blocker]) -> pd.DataFrame:
    plant, problem = translation.plant, translation.problem
    names = dict.fromkeys(("machine", "material"), translation.resource_names)
    names |= {"product": plant.products["product"].tolist(), "part": plant.parts["part"].tolist()}
    name = pd.Series([names[blocker.kind][blocker.number] for blocker in found], dtype="str")
    needed = np.array([blocker.needed for blocker in found], object)
    free = np.array([blocker.free for blocker in found], object)
    # Where several steps share the blame, no row of `options` matches, and both stay blank.
    where = translation.options[["part", "step"]].reindex([blocker.option for blocker in found])
    where = where.astype("str").reset_index(drop=True)
    is_part = np.array([blocker.kind == "part" for blocker in found], bool)
    return pd.DataFrame(
        {
            "limited_by": pd.Series(map(_reason, found), dtype="str"),
            "limit_name": name,
            "part": where["part"].mask(is_part, name),
            "step": where["step"],
            "needed": problem.as_floats(needed),
            "free": problem.as_floats(free),
            "missing": problem.as_floats(needed - free),
        }
    )


def _runs(starts: Counts, lengths: Counts) -> Counts:
    """The ranges of these lengths from these starts, end to end."""
    offsets = np.cumsum(lengths) - lengths
    runs: Counts = np.repeat(starts - offsets, lengths) + np.arange(lengths.sum())
    return runs
