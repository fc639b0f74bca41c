import pytest

from pmd.ingest.tables.makeable import never_made
from tests.ingest.views import days, table

TOO_LONG = table("item,step,machine,minutes_per_lot,setup_minutes|W,1,M1,8,3")
WIRED = table("parent,component,quantity|A,W,1|W,wire,2|B,wire,1")


@pytest.mark.parametrize(
    ("tables", "items", "words"),
    [
        (
            {"routings": TOO_LONG},
            "AB",
            '"W" needs 11 minutes of "M1" at step 1, and no day has more than 10',
        ),
        ({"routings": TOO_LONG, "stock": table("item,quantity|W,2")}, "B", '"W" needs 11'),
        (
            {"bom": WIRED, "receipts": table("item,date,quantity|wire,2026-03-03,1")},
            "A",
            '"wire" has no',
        ),
        ({"bom": WIRED, "items": table("item,margin,lead_days|A,1,|B,1,|W,,|wire,,9")}, "", ""),
    ],
)
def test_an_ordered_item_that_cannot_be_made_is_named(load_items, tables, items, words):
    found = [issue.message for issue in never_made(load_items(settings=days(3), **tables))]
    assert [message[1] for message in found] == list(items)
    assert all(words in message for message in found)


def test_a_machine_that_is_down_for_the_one_day_is_no_never(load):
    assert not list(never_made(load(capacity="machine,minutes\nM1,0\n")))
    assert len(list(never_made(load(capacity="machine,minutes\nM1,0.5\n")))) == 2


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"routings": "item,step,machine,minutes_per_lot|W,1,M1,6|W,2,M1,6"}, "12 minutes"),
        ({"calendar": "machine,day,start,end|M1,Sat,6:00,9:00"}, "no time within the horizon"),
        ({"items": "item,margin|A,10|B,0|W,"}, 'a margin of 0 or less, of "SO2"'),
    ],
)
def test_other_work_that_no_plan_can_hold_is_named(load_items, tables, words):
    plant = load_items(settings=days(3), **{name: table(text) for name, text in tables.items()})
    assert {words in issue.message for issue in never_made(plant)} == {True}
