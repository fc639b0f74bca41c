"""From units sold, through the bills of materials and stock, to lots. Exact."""

from pmd.model.arrays import Amounts, Counts, totals
from pmd.model.one_day.problem import Problem


def units_to_build(problem: Problem, product: Counts, units: Counts) -> Counts:
    """By product, for these units of these products. Finished stock fills orders first."""
    return (totals(product, units, len(problem.product_stock)) - problem.product_stock).clip(0)


def pieces_used(problem: Problem, built: Counts) -> Amounts:
    """By part, for these units built of each product."""
    drawn = problem.bom_quantity * built[problem.bom_product]
    return totals(problem.bom_part, drawn, len(problem.part_stock))


def pieces_per_lot(problem: Problem) -> Amounts:
    pieces: Amounts = problem.part_lot_size.astype(object) * problem.scale
    return pieces


def lots_needed(problem: Problem, used: Amounts, stock: Amounts) -> Amounts:
    """By part, the fewest lots that cover what the stock does not."""
    lots: Amounts = -((stock - used) // pieces_per_lot(problem))
    return lots.clip(0)


def lots_by_step(problem: Problem, lots: Counts) -> Counts:
    """For lots by option."""
    return totals(problem.option_step, lots, len(problem.step_part))
