"""The quicker searches, against optima that are known by construction or by enumeration."""

import random
from itertools import permutations

import numpy as np
import pytest

from pmd.planning.pipeline import PlanRequest, ingest, validate
from pmd.planning.solving import plan_plant
from pmd.solvers.timetable.plain import searches
from pmd.solvers.timetable.plain.makespan.packing import make_ascending
from tests.timetable.shops import write_shop

ALWAYS = "machine,day,start,end\n*,Mon-Sun,00:00,24:00"
ORDERS = "order_id,product,quantity,due,due_time,late_cost"


def minutes_lost(folder, monkeypatch, search, **tables):
    runs, run = [], search.run
    monkeypatch.setattr(search, "run", lambda *arguments: runs.append(1) or run(*arguments))
    overrides = {"solver": {"iterations": 30}}
    read = validate(
        ingest(PlanRequest(write_shop(folder, calendar=ALWAYS, **tables), overrides=overrides))
    )
    result = plan_plant(read.plant, read.settings)
    assert runs
    return result.book - result.value


def assembled(jobs, routings):
    """One order waits for every job, so its lateness is the makespan."""
    return {
        "items": "item,margin\nALL,100000\n" + "\n".join(f"J{job}," for job in jobs),
        "bom": "parent,component,quantity\n" + "\n".join(f"ALL,J{job},1" for job in jobs),
        "routings": "\n".join(["item,step,machine,minutes_per_lot", *routings]),
        "orders": f"{ORDERS}\nSO1,ALL,1,2026-03-02,00:00,1440",
    }


@pytest.mark.parametrize("choices", [1, 2])
def test_tabu_search_finds_the_makespan_that_leaves_no_machine_idle(tmp_path, monkeypatch, choices):
    """Five jobs change machines at the same five moments, so no machine need ever wait."""
    rng, jobs = random.Random(choices), range(5)
    lengths = [rng.randint(10, 90) for _ in jobs]
    routings = [
        f"J{job},{step + 1},M{(job + turn + other) % 5},{lengths[step] + 7 * other}"
        for job in jobs
        for step, turn in enumerate([0, 3, 1, 4, 2])
        for other in range(choices)
    ]
    lost = minutes_lost(tmp_path, monkeypatch, searches.TabuSearch, **assembled(jobs, routings))
    assert lost == pytest.approx(sum(lengths))


def test_annealing_finds_the_least_tardiness_with_setups(tmp_path, monkeypatch):
    """Two machines each have the same six jobs, so the least is twice that of one."""
    rng, jobs = random.Random(1), range(6)
    run, due, weight = (
        [rng.randint(low, high) for _ in jobs] for low, high in ((5, 40), (0, 59), (1, 5))
    )
    setup = {(a, b): rng.randint(1, 30) for a, b in permutations(jobs, 2)}

    def tardiness(order):
        ends = lost = 0
        for before, job in zip((None, *order), order, strict=False):
            ends += setup.get((before, job), 0) + run[job]
            lost += weight[job] * max(0, ends - due[job])
        return lost

    def rows(header, row, keys=jobs):
        return "\n".join([header, *(row(machine, key) for machine in "XY" for key in keys)])

    lost = minutes_lost(
        tmp_path,
        monkeypatch,
        searches.Annealing,
        items=rows("item,margin", lambda m, j: f"{m}{j},100000"),
        routings=rows("item,step,machine,minutes_per_lot", lambda m, j: f"{m}{j},1,{m},{run[j]}"),
        changeovers=rows(
            "machine,from,to,minutes", lambda m, x: f"{m},{m}{x[0]},{m}{x[1]},{setup[x]}", setup
        ),
        orders=rows(
            ORDERS, lambda m, j: f"S{m}{j},{m}{j},1,2026-03-02,00:{due[j]:02},{1440 * weight[j]}"
        ),
    )
    assert lost == pytest.approx(2 * min(map(tardiness, permutations(jobs))))


@pytest.mark.parametrize("seed", range(3))
def test_pooling_gives_the_nearest_ascending_values(seed):
    values = np.random.default_rng(seed).normal(np.arange(12) / 4)
    means = {(a, b): values[a : b + 1].mean() for a in range(12) for b in range(a, 12)}
    nearest = [max(min(means[a, b] for b in range(x, 12)) for a in range(x + 1)) for x in range(12)]
    make_ascending(values, np.zeros(13), np.zeros(13, np.int64))
    assert values == pytest.approx(nearest)


def test_packing_alone_finds_a_tight_shop_that_dispatching_misses(tmp_path, monkeypatch):
    """Twelve jobs change machines at the same forty moments, in a random way each time."""
    rng, jobs = random.Random(0), range(12)
    lengths = [rng.randint(10, 90) for _ in range(40)]
    turns = [rng.sample(jobs, len(jobs)) for _ in lengths]
    # A little is cut from most runs, so that no rule can follow the moments.
    routings = [
        f"J{job},{step + 1},M{turns[step][job]},{length - rng.randint(0, 6) * (job > 0)}"
        for job in jobs
        for step, length in enumerate(lengths)
    ]
    monkeypatch.setattr(searches.TabuSearch, "run", lambda _, start, *rest: start)
    lost = minutes_lost(tmp_path, monkeypatch, searches.TabuSearch, **assembled(jobs, routings))
    assert lost == pytest.approx(sum(lengths))
