import shutil
from contextlib import ExitStack

import httpx
import pytest

from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.web.server import serving
from tests.plants import write_plant

# Each order is one lot, and the saw cannot do both of the first day's. The names must stay text.
SHOP = {
    "products": None,
    "parts": None,
    "capacity": None,
    "items": "item,margin,lead_days,lot_size\nA,200,,4\nB,60,,8\nC,10,,2\nSteel,,9,\n",
    "bom": "parent,component,quantity\nC,Steel,1\n",
    "receipts": "item;date;quantity;note\nSteel;2026-03-03;2;ring Ann\n",
    "routings": "item,step,machine,minutes_per_lot\n"
    "A,1,saw,240\nA,2,mill-1,240\nA,2,mill-2,240\nB,1,saw,480\nC,1,mill-2,120\n",
    "calendar": "machine,day,start,end\n*,Mon-Fri,06:00,14:00\n",
    "orders": "order_id,product,quantity,due,customer\n"
    "SO1,A,4,2026-03-02,Acme\nSO2,B,8,2026-03-02,=1+1\n"
    "SO3,C,2,2026-03-03,<img src=x onerror=f()>\n",
    "settings": "# Ours.\n[horizon]\ndays = 5\nlate_percent_per_day = 20\n"
    "[solver]\ntime_limit = 0.3\n",
}


@pytest.fixture(scope="session")
def planned_shop(tmp_path_factory):
    folder = write_plant(tmp_path_factory.mktemp("shop"), "2026-03-02", **SHOP)
    run_direct(PlanRequest(folder))
    return folder


@pytest.fixture
def shop(planned_shop, tmp_path):
    """Planned, with SO2 a day late."""
    return shutil.copytree(planned_shop, tmp_path / "shop")


@pytest.fixture
def serve():
    """`serve(folder)` gives the address of its page."""
    with ExitStack() as stack:
        yield lambda folder, password=None: stack.enter_context(
            serving(PlanRequest(folder), "127.0.0.1", 0, password)
        )


@pytest.fixture
def client(serve, shop):
    with httpx.Client(base_url=serve(shop) + "api/", timeout=120, trust_env=False) as client:
        yield client
