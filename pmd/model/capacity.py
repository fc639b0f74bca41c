"""The minutes that a schedule takes of each machine. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.plan import Plan
from pmd.model.problem import Problem


class Runs(NamedTuple):
    """Each option and day that has lots. A run takes one setup."""

    option: Counts
    day: Counts
    lots: Counts
    setup_minutes: Amounts
    minutes: Amounts  # the setup included


def runs_of(problem: Problem, schedule: Plan) -> Runs:
    option, day = np.nonzero(schedule.lots)
    lots, setup = schedule.lots[option, day], problem.option_setup_minutes[option]
    cycles = cycles_of(lots, problem.option_cycle_lots[option])
    return Runs(option, day, lots, setup, setup + problem.option_minutes[option] * cycles)


def cycles_of(lots: Counts, cycle_lots: Counts) -> Counts:
    """A part cycle takes a whole cycle's time."""
    return -(-lots // cycle_lots)


def by_machine(problem: Problem, runs: Runs, minutes: Amounts) -> Amounts:
    """A figure of each run, summed by machine and day."""
    sums = np.zeros(problem.capacity.shape, object)
    np.add.at(sums, (problem.option_machine[runs.option], runs.day), minutes)
    return sums


def machine_load(problem: Problem, schedule: Plan) -> Amounts:
    """By machine and day, setups included."""
    runs = runs_of(problem, schedule)
    return by_machine(problem, runs, runs.minutes)


def lots_by_step(problem: Problem, schedule: Plan) -> Counts:
    """By step and day: the lots that pass it, those that have passed it already included."""
    option, day = np.nonzero(schedule.lots)
    passing = np.zeros((len(problem.step_done), problem.days), np.int64)
    np.add.at(passing, (problem.option_step[option], day), schedule.lots[option, day])
    passing[:, 0] += problem.step_done
    return passing
