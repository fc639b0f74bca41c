"""What the algorithms refuse: rules that their model lacks, and swarms too large to hold."""

from pmd.domain.errors import InputError, Issue
from pmd.model import Problem
from pmd.solvers.paper.encoding import Encoding

MOST_GIGABYTES = 1.5


def refuse_unsupported(problem: Problem) -> None:
    rules = [
        (
            problem.tier_count > 1,
            "priority or due-date tiers; ignore them with --policy throughput, or use",
        ),
        ((problem.line_minimum > 1).any(), "minimum shipments (min_quantity); use"),
        (problem.option_released.any(), "released lots; use"),
    ]
    issues = [
        Issue("error", "", f"the paper's algorithms cannot honour {rule} --solver auto")
        for applies, rule in rules
        if applies
    ]
    if issues:
        raise InputError(issues)


def refuse_oversized(encoding: Encoding, outer_count: int, inner_count: int) -> None:
    """`inner_count` counts the inner particles of all threads."""
    products = len(encoding.products.demand)
    numbers = outer_count * (3 * encoding.size + products + 8) + inner_count * (4 * products + 4)
    gigabytes = 8 * numbers / 1e9
    if gigabytes > MOST_GIGABYTES:
        message = (
            f"the paper's algorithms would need {gigabytes:,.1f} GB for this plant, and the limit "
            f"is {MOST_GIGABYTES} GB; lower particles, population or inner_particles in [paper], "
            "or use --solver auto"
        )
        raise InputError([Issue("error", "pmd.toml", message)])
