import _thread
import signal
import threading
import time
from fractions import Fraction

import pytest

from pmd.domain.errors import InputError
from pmd.planning.pipeline import result_of
from pmd.planning.solving import plan_plant
from pmd.settings import Settings
from pmd.settings.paper import PaperSettings
from pmd.solvers.one_day.view import DayView
from pmd.solvers.paper.run import run_paper
from pmd.translate import translate
from tests.brute_force import feasible_units
from tests.plants import make_plant, random_tables
from tests.solutions import day_problem, solution_with

ALGORITHMS = ["paper", "paper-basic", "paper-ga"]
QUICK = {"particles": 30, "population": 30, "iterations": 15, "inner_iterations": 10}
ENDLESS = 10**9


def run(plant, name="paper", *, policy="tiers", parameters=None, **limits):
    defaults = {"seed": 0, "iterations": None, "deadline": None, "threads": 1}
    return run_paper(
        day_problem(plant, policy),
        name,
        PaperSettings(**QUICK | (parameters or {})),
        **defaults | {"on_iteration": lambda *_: None} | limits,
    )


def curve(plant, name="paper", **options):
    points = []
    run(plant, name, on_iteration=lambda *point: points.append(point), **options)
    return points


def roomy_plant(money=1, minutes=1):
    """Enough plans that two different searches do not tell the same story."""
    return make_plant(
        products=f"product,margin\nA,{11 * money}\nB,{7 * money}\nC,{5 * money}\n",
        parts="part,lot_size\nV,70\nW,90\n",
        bom="product,part,quantity\nA,V,2\nA,W,1\nB,W,3\nC,V,1\n",
        routings="part,step,machine,minutes_per_lot\n"
        f"V,1,M1,{3 * minutes}\nV,1,M2,{4 * minutes}\nW,1,M1,{5 * minutes}\nW,1,M2,{2 * minutes}\n",
        orders="order_id,product,quantity\nSO1,A,900\nSO2,B,800\nSO3,C,700\n",
        capacity=f"machine,minutes\nM1,{50 * minutes}\nM2,{40 * minutes}\n",
    )


@pytest.mark.parametrize("name", ALGORITHMS)
def test_finds_the_optimum_worked_out_by_hand(name):
    plan = run(make_plant(), name, parameters={"start_lots": 40})
    assert (plan.units.tolist(), plan.lots.tolist()) == ([10, 4], [32])


@pytest.mark.parametrize("seed", range(21))
def test_plans_of_random_plants_are_feasible_and_as_reported(seed):
    tables = random_tables(seed)
    tables["orders"] = tables["orders"].replace("min_quantity", "ignored")
    plant, reported = make_plant(**tables | {"released": None}), [0.0]
    plan = run(
        plant,
        ALGORITHMS[seed % 3],
        policy="throughput",
        parameters={"start_lots": 1.5},
        on_iteration=lambda _, throughput: reported.append(throughput),
    )
    assert tuple(plan.units) in feasible_units(plant)
    translation = translate(plant, "throughput")
    solution = solution_with(translation, DayView(translation.problem).plan_of(plan))
    verified = result_of(translation, solution, Settings(solver={"policy": "throughput"}))
    assert verified.throughput == pytest.approx(reported[-1])
    assert reported == sorted(reported)


@pytest.mark.parametrize(("minutes", "lots"), [("0.3", 3), ("0.29999999999999999999", 2)])
def test_capacity_holds_in_exact_arithmetic(minutes, lots):
    plant = make_plant(
        bom="product,part,quantity\nA,W,1\nB,W,1\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,0.1\n",
        capacity=f"machine,minutes\nM1,{minutes}\n",
    )
    assert run(plant, parameters={"start_lots": 4}).lots.tolist() == [lots]


def test_pieces_hold_in_exact_arithmetic():
    third = "0.33333333333333334"
    plant = make_plant(
        bom=f"product,part,quantity\nA,W,{third}\nB,W,1\n", capacity="machine,minutes\nM1,1\n"
    )
    plan = run(plant, parameters={"start_lots": 2})
    assert plan.units[0] * Fraction(third) + plan.units[1] <= plan.lots[0] <= 1


def test_steps_materials_stock_and_line_margins_all_count():
    plant = make_plant(
        products="product,margin,on_hand\nA,10,1\n",
        parts="part,lot_size,on_hand\nW,2,2\n",
        bom="product,part,quantity\nA,W,2\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,M2,1\n",
        capacity="machine,minutes\nM1,30\nM2,30\n",
        materials="material,available\nR,7\n",
        part_materials="part,material,quantity\nW,R,1\n",
        orders="order_id,product,quantity,margin\nSO1,A,9,\nSO2,A,2,12\nSO3,A,5,-1\n",
    )
    plan = run(plant)  # One unit in stock, one from pieces in stock, and material for three.
    assert (plan.units.tolist(), plan.lots.tolist()) == ([3, 2, 0], [3, 3, 3])


def test_an_empty_order_book_gives_an_empty_plan():
    plan = run(make_plant(orders="order_id,product,quantity\n"))
    assert (plan.units.tolist(), plan.lots.tolist()) == ([], [0])


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_plant_with_no_routings_sells_from_stock(name):
    plant = make_plant(parts="part,lot_size,on_hand\nW,1,4\n", routings=None)
    assert run(plant, name).units.tolist() == [2, 0]


def test_a_product_with_no_bill_of_materials_has_only_its_stock():
    plant = make_plant(
        products="product,margin,on_hand\nA,10,0\nB,6,2\n", bom="product,part,quantity\nA,W,2\n"
    )
    assert run(plant).units.tolist() == [10, 2]


def test_no_feasible_particle_gives_no_plan():
    assert run(make_plant(), iterations=1, parameters={"start_lots": 1e9}, name="paper-ga") is None


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_seed_decides_the_search_whatever_the_threads(name):
    plant = roomy_plant()
    assert curve(plant, name, threads=3) == curve(plant, name) != curve(plant, name, seed=1)


def test_units_of_money_and_time_do_not_change_the_search():
    rescaled = curve(roomy_plant(money=1024, minutes=64))
    assert [(iteration, value / 1024) for iteration, value in rescaled] == curve(roomy_plant())


def test_rebirth_is_all_that_sets_paper_apart_from_basic():
    basic = curve(roomy_plant(), "paper-basic")
    assert curve(roomy_plant(), parameters={"epsilon": 1e30}) == basic != curve(roomy_plant())


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [
        ("paper", "particles", 31),
        ("paper", "inertia", 0.9),
        ("paper", "personal_pull", 1),
        ("paper", "global_pull", 1),
        ("paper", "start_lots", 10),
        ("paper", "inner_particles", 5),
        ("paper", "inner_iterations", 2),
        ("paper", "outer_penalty", 0),
        ("paper", "inner_penalty", 0),
        ("paper", "rebirth_forgets", False),
        ("paper-ga", "population", 31),
        ("paper-ga", "crossover", 0),
        ("paper-ga", "mutation", 1),
    ],
)
def test_each_setting_changes_the_search(name, setting, value):
    assert curve(roomy_plant(), name, parameters={setting: value}) != curve(roomy_plant(), name)


def test_the_solvers_iterations_replace_those_of_the_paper():
    assert curve(make_plant())[-1][0] == QUICK["iterations"]
    assert curve(make_plant(), iterations=3)[-1][0] == 3


def test_a_deadline_ends_an_inner_swarm_midway():
    points = curve(
        make_plant(), deadline=time.monotonic() + 0.3, parameters={"inner_iterations": ENDLESS}
    )
    assert [iteration for iteration, _ in points] in ([], [0])


@pytest.fixture
def ctrl_c_is_heard():
    """A shell's background jobs ignore it."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_is_heard")
def test_ctrl_c_ends_an_inner_swarm_midway_and_leaves_no_thread():
    def workers():
        return {thread for thread in threading.enumerate() if "Executor" in thread.name} - before

    def press_ctrl_c():
        while not workers():
            time.sleep(0.01)
        _thread.interrupt_main()

    before = set(threading.enumerate())
    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        run(make_plant(), parameters={"inner_iterations": ENDLESS})
    for worker in workers():
        worker.join(60)
    assert not workers()


def test_each_unsupported_rule_is_refused_by_name():
    plant = make_plant(
        orders="order_id,product,quantity,priority,min_quantity\nSO1,A,10,1,5\nSO2,B,5,2,\n",
        released="part,step,machine,lots\nW,1,M1,1\n",
    )
    with pytest.raises(InputError) as refusal:
        plan_plant(plant, Settings(solver={"name": "paper"}))
    tiers, minimums, released = map(str, refusal.value.issues)
    assert "tiers" in tiers and "--policy throughput" in tiers
    assert "minimum shipments" in minimums
    assert "released lots" in released


def test_a_swarm_too_large_to_hold_is_refused():
    with pytest.raises(InputError, match=r"GB.*lower particles"):
        run(make_plant(), parameters={"particles": 10**9})
