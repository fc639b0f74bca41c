import pytest

from pmd.ingest.tables.emptied import emptied_since
from tests.ingest.views import table

MATERIALS = table("material,available|R,5")


@pytest.mark.parametrize(
    ("tables", "emptied"),
    [
        ({"routings": "part,step,machine,minutes_per_lot\n"}, ["routings.csv"]),
        (
            {"materials": MATERIALS, "part_materials": "part,material,quantity\n"},
            ["part_materials.csv"],
        ),
        ({"machines": "machine,group\n", "receipts": "item,date,quantity\n"}, []),
    ],
)
def test_a_header_alone_is_told_where_rows_are_needed(load, tables, emptied):
    assert [(issue.file, issue.kind) for issue in load(**tables).issues] == [
        (file, "emptied") for file in emptied
    ]


def test_a_table_that_had_many_rows_is_told_once(load_items):
    plant = load_items(bom="parent,component,quantity\n")
    last = {"items": 9, "bom": 40, "receipts": 12, "machines": 2, "released": 30, "routings": 9}
    [issue] = emptied_since(plant, last)
    assert (issue.file, issue.kind) == ("receipts.csv", "emptied")
    assert [issue.file for issue in plant.issues] == ["bom.csv"]
    assert not emptied_since(plant, {"products": 40, "parts": 40})
