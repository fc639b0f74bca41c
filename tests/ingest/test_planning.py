"""From untidy files and order rules to the right throughput, through the real command."""

import json

import pytest

from tests.ingest.views import HEADER, ORDERS, SKIP
from tests.plants import write_plant

# A earns 10 and B earns 6, and each takes one minute.
PLANT = {"bom": "product,part,quantity\nA,W,1\nB,W,1\n", "capacity": "machine,minutes\nM1,480\n"}
TWELVE_MINUTES = "machine,minutes\nM1,12\n"
BY_PRIORITY = f"{HEADER},priority\nSO1,A,10,2\nSO2,B,10,1\n"

CASES = {
    "hours with a decimal comma": (
        900,
        {"orders": f"{HEADER}\nSO1,A,200\n", "capacity": "Machine;Hours\nM1;1,5\n"},
    ),
    "ERPNext": (72, {"orders": "ID,Item Code (Items),Quantity (Items)\nSO1,A,5\n,B,2\nSO2,A,1\n"}),
    "Odoo": (
        52,
        {
            "orders": "Order Reference,Order Lines/Product,Order Lines/Quantity,"
            "Order Lines/Delivery Quantity\nS01,[A] Door,5.00,1.00\n,,0.00,0.00\n,[B] Roof,2.00,0\n"
        },
    ),
    "GBK": (
        240,
        {
            "products": "product,margin\n前门线束,10\n",
            "bom": "product,part,quantity\n前门线束,W,1\n",
            ORDERS: "单据编号,物料编码,数量,交货日期\nXS01,前门线束,24.0,2026-3-2\n".encode("gbk"),
        },
    ),
    "identifiers": (
        38,
        {
            "products": "product,margin\n007,10\n7,1\nNA,6\n",
            "bom": "product,part,quantity\n007,W,1\n7,W,1\nNA,W,1\n",
            "orders": f"{HEADER}\n0001,007,2\n1,NA,3\n",
        },
    ),
    "skipped": (50, {"orders": f"{HEADER}\nSO1,A,5\nSO2,Freight,1\n", "settings": SKIP}),
    "closed": (50, {"orders": f"{HEADER},status\nSO1,A,5,Open\nSO2,A,7,Closed\n"}),
    "delivered": (400, {"orders": f"{HEADER},delivered\nSO1,A,50,10\n"}),
    "two lines": (120, {"orders": f"{HEADER}\nSO1,A,5\nSO1,A,7\n"}),
    "empty book": (0, {"orders": f"{HEADER}\n"}),
    "amended": (
        90,
        {
            "orders": f"{HEADER}\nSO1,A,5\nSO2,B,9\n",
            "orders/2026-03-02_1030.csv": f"{HEADER}\nSO2,B,0\nSO3,A,4\n".encode(),
        },
    ),
    "same file twice": (
        50,
        {
            "orders": f"{HEADER}\nSO1,A,5\n",
            "orders/2026-03-02 (1).csv": f"{HEADER}\nSO1,A,5\n".encode(),
        },
    ),
    "minimum": (
        120,
        {
            "orders": f"{HEADER},min_quantity\nSO1,A,100,100\nSO2,B,20,\n",
            "capacity": "machine,minutes\nM1,60\n",
        },
    ),
    "due first": (
        80,
        {
            "orders": f"{HEADER},due\nSO1,A,10,2026-03-20\nSO2,B,10,2026-03-02\n",
            "capacity": TWELVE_MINUTES,
        },
    ),
    "priority": (80, {"orders": BY_PRIORITY, "capacity": TWELVE_MINUTES}),
    "priority ignored": (
        112,
        {
            "orders": BY_PRIORITY,
            "capacity": TWELVE_MINUTES,
            "settings": '[solver]\npolicy = "throughput"\n',
        },
    ),
    "released": (
        84,
        {
            "parts": "part,lot_size\nW,1\nV,1\n",
            "bom": "product,part,quantity\nA,W,1\nB,V,1\n",
            "routings": "part,step,machine,minutes_per_lot\nW,1,M1,1\nV,1,M1,1\n",
            "orders": f"{HEADER}\nSO1,A,10\nSO2,B,10\n",
            "capacity": "machine,minutes\nM1,10\n",
            "released": "part,step,machine,lots\nV,1,M1,4\n",
        },
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_plan_earns_the_right_amount(pmd, tmp_path, case):
    throughput, contents = CASES[case]
    tables = {name: text for name, text in contents.items() if isinstance(text, str)}
    write_plant(tmp_path, **(PLANT | tables))
    for path in contents.keys() - tables.keys():
        (tmp_path / path).write_bytes(contents[path])
    done = pmd("plan", tmp_path, "--direct", "--json", "--solver", "exact")
    assert done.status == 0, done.stderr
    assert json.loads(done.stdout)["throughput"] == throughput
