import pytest

from pmd.store import open_reader
from tests.plants import write_plant


@pytest.fixture
def query():
    """`query(database, sql)` gives the rows as tuples."""

    def rows(database, sql):
        with open_reader(database) as connection:
            return connection.execute(sql).fetchall()

    return rows


@pytest.fixture
def week_plant(tmp_path):
    """Writes a plant of five days from Monday 2 March, whose one machine makes 10 units a day."""

    def write(orders, day="2026-03-02", **tables):
        week = {
            "products": None,
            "parts": None,
            "capacity": None,
            "items": "item,margin\nA,10\nB,6\nW,\n",
            "bom": "parent,component,quantity\nA,W,1\nB,W,1\n",
            "routings": "item,step,machine,minutes_per_lot\nW,1,M1,1\n",
            "calendar": "machine,day,minutes\nM1,Mon-Fri,10\n",
            "settings": "[horizon]\ndays = 5\n",
            "orders": "order_id,product,quantity,due,priority\n"
            + "".join(
                f"SO{n},{row}{',' * (3 - row.count(','))}\n" for n, row in enumerate(orders, 1)
            ),
        }
        return write_plant(tmp_path, day, **week | tables)

    return write
