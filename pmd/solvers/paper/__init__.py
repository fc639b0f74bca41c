"""The nested swarm of Zheng and Yu, and its two baselines. docs/paper.md describes them."""

from pmd.solvers.paper.compiling import warm_up
from pmd.solvers.paper.limits import refuse_unsupported
from pmd.solvers.paper.run import run_paper

__all__ = ["refuse_unsupported", "run_paper", "warm_up"]
