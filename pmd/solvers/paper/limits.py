"""The refusal of a swarm that is too large to hold in memory."""

from pmd.domain.errors import InputError, Issue
from pmd.solvers.paper.encoding import Encoding

MOST_GIGABYTES = 1.5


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
