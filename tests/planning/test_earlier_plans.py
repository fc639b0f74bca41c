"""What a run takes from the plans that are stored."""

from datetime import timedelta

from pmd.planning import pipeline
from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.planning.solving import starting_point
from tests.horizon_plants import write_horizon
from tests.plants import DAY, write_plant

TUESDAY = DAY + timedelta(1)


def prepared(folder, **options):
    request = PlanRequest(folder, **options)
    validated = pipeline.validate(pipeline.ingest(request))
    translation, previous = pipeline.prepare(request, validated)
    return translation.plant, previous, starting_point(translation, validated.settings, previous)


def test_a_horizon_follows_its_day_and_then_the_night_before(tmp_path):
    monday = run_direct(PlanRequest(write_horizon(tmp_path))).run
    assert prepared(tmp_path)[2].preferences.known_bound == monday.result.bound
    assert prepared(tmp_path, overrides={"horizon": {"days": 4}})[2].preferences.known_bound is None
    assert prepared(tmp_path, fresh=True)[1] is None

    write_horizon(
        tmp_path, first_day=TUESDAY, orders=f"order_id,product,quantity,due\nSO1,A,15,{DAY}"
    )
    _, previous, (start, preferences) = prepared(tmp_path)
    assert (previous.run_id, preferences.known_bound) == (monday.run_id, None)
    assert start.shipments.tolist() == [[10, 5, 0, 0, 0]]

    write_horizon(tmp_path, first_day=DAY + timedelta(5))
    assert prepared(tmp_path)[1] is None


def test_two_single_days_on_one_stock_are_warned_of(tmp_path):
    def kinds(available):
        write_plant(tmp_path, TUESDAY, materials=f"material,available\nwire,{available}", **draws)
        plant, previous, _ = prepared(tmp_path)
        assert previous is None
        return [issue.kind for issue in plant.issues]

    draws = {"part_materials": "part,material,quantity\nW,wire,1"}
    run_direct(PlanRequest(write_plant(tmp_path, materials="material,available\nwire,50", **draws)))
    assert (kinds(50), kinds(18)) == (["same stock"], [])

    draws["part_materials"] = "part,material,quantity\n"
    assert "emptied" in kinds(18)
