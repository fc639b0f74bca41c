import pytest

from pmd.settings.paper import PaperSettings
from pmd.solvers.paper.encoding import Encoding
from pmd.solvers.paper.scaling import scales_for
from tests.plants import make_plant
from tests.solutions import day_problem


def scales(plant, **settings):
    return scales_for(Encoding(day_problem(plant)), PaperSettings(**settings))


def test_a_plant_of_the_papers_size_gets_about_the_papers_values():
    plant = make_plant(
        products="product,margin\nA,16.928\n",
        bom="product,part,quantity\nA,W,1\n",
        routings="part,step,machine,minutes_per_lot\nW,1,M1,2.88\n",
        capacity=f"machine,minutes\nM1,{48 * 60}\n",
        orders="order_id,product,quantity\nSO1,A,5000\n",
    )
    assert scales(plant).outer_penalty * 60 == pytest.approx([1500])
    assert scales(plant).epsilon == pytest.approx(3000, rel=0.1)


def test_given_values_are_in_the_plants_money_and_a_material_weighs_as_a_machine():
    plant = make_plant(
        materials="material,available\nR,340\n", part_materials="part,material,quantity\nW,R,1\n"
    )
    given = scales(plant, outer_penalty=1500, inner_penalty=15, epsilon=1000)
    assert given.outer_penalty == pytest.approx([25, 2.5])  # M1 has 34 minutes.
    assert (given.inner_penalty, given.epsilon) == (15, 1000)
