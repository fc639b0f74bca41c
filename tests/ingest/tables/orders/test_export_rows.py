"""SAP lists an item again for each schedule line."""

import pytest

from tests.ingest.views import lines, remarks

SAP = "Sales Document,Material,Order Quantity (Item),Delivery Date"


def days(plant):
    return plant.orders["due"].dt.day.tolist()


@pytest.mark.parametrize(
    ("column", "numbers"), [("Sales Document Item", (10, 10, 20)), ("Schedule Line", (1, 2, 1))]
)
def test_an_item_counts_once_by_its_first_date(load, column, numbers):
    body = "1,A,10,20.03.2026,{}\n1,A,10,14.03.2026,{}\n1,A,10,25.03.2026,{}\n".format(*numbers)
    plant = load(orders=f"{SAP},{column}\n{body}")
    assert lines(plant) == [("1", "A", 10)] * 2
    assert days(plant) == [14, 25]
    assert remarks(plant) == []


def test_schedule_lines_with_quantities_are_lines_of_their_own(load):
    plant = load(
        orders=f"{SAP},Sales Document Item,Order Quantity (Schedule Line)\n"
        "1,A,10,14.03.2026,10,6\n1,A,10,16.03.2026,10,0\n1,A,10,20.03.2026,10,4\n"
    )
    assert lines(plant) == [("1", "A", 6), ("1", "A", 4)]
    assert days(plant) == [14, 20]
    assert plant.orders["line"].tolist() == ["10", "10/3"]


def test_repeats_without_any_number_get_a_warning(load):
    plant = load(orders=f"{SAP}\n1,A,10,14.03.2026\n1,A,10,20.03.2026\n")
    assert "Sales Document Item" in remarks(plant)[0]
