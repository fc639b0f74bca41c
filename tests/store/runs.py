"""A run of a synthetic plant, with every table worked out by hand.

M1 fits 3 lots of W and M2 fits 2. That is 25 pieces, and 27.5 with the stock: 20 for the ten A,
6 for two B, and 1.5 left over. C needs the bought part X, of which there are 2. D loses money.
"""

import io
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pandas as pd

from pmd.domain.result import Result
from pmd.settings import Settings
from pmd.store import open_reader
from pmd.store.run import Run
from tests.plants import DAY, make_plant

NEXT_DAY = DAY + timedelta(days=1)

DATES = ("due", "day", "first_shipment", "complete_on", "ready_on", "order_by", "needed_on")

PLANT = {
    "products": "product,margin\nA,10\nB,6\nC,4\nD,-1\n",
    "parts": "part,lot_size,on_hand\nW,5,2.5\nX,1,2\n",
    "bom": "product,part,quantity\nA,W,2\nB,W,3\nC,X,1\nD,W,1\n",
    "routings": "part,step,machine,minutes_per_lot\nW,2,M1,10\nW,2,M2,10\nW,10,M3,2.5\n",
    "machines": "machine,group\nM1,cut\nM2,cut\n",
    "materials": "material,available\nwire,100\n",
    "part_materials": "part,material,quantity\nW,wire,0.5\n",
    "orders": (
        "order_id,product,quantity,customer,due\n"
        "SO1,A,10,Acme,2026-03-05\nSO1,C,5,Acme,\nSO2,B,5,Bolt,\nSO3,D,2,,\n"
    ),
    "capacity": "machine,minutes\nM1,34\nM2,25\nM3,61\nM4,0\n",
}

TABLES = {
    "plan_orders": """
        order_id,line,product,customer,priority,due,tier,ordered,planned,margin,limited_by,limit_name
        SO1,1,A,Acme,,2026-03-05,1,10,10,10,,
        SO1,2,C,Acme,,,1,5,2,4,part,X
        SO2,1,B,Bolt,,,1,5,2,6,machine,M2
        SO3,1,D,,,,1,2,0,-1,margin,""",
    "plan_products": """
        product,ordered,planned,from_stock,throughput
        A,10,10,0,100
        B,5,2,0,12
        C,5,2,0,8
        D,2,0,0,0""",
    "plan_lots": """
        part,step,machine,lots,released,pieces,minutes
        W,10,M3,5,0,25,12.5
        W,2,M2,2,0,10,20
        W,2,M1,3,0,15,30""",
    "order_limits": """
        order_id,line,product,limited_by,limit_name,part,step,needed,free,missing
        SO1,2,C,part,X,X,,1,0,1
        SO2,1,B,machine,M1,W,2,10,4,6
        SO2,1,B,machine,M2,W,2,10,5,5""",
    "machine_utilization": f"""
        machine,machine_group,capacity_minutes,load_minutes,utilization,hour_value_estimate
        M1,cut,34,30,{30 / 34},60
        M2,cut,25,20,0.8,60
        M3,,61,12.5,{12.5 / 61},0
        M4,,0,0,,0""",
    "part_utilization": f"""
        part,on_hand,made,used,utilization
        W,2.5,25,26,{26 / 27.5}
        X,2,0,2,1""",
    "material_utilization": """
        material,available,used,utilization,unit_value_estimate
        wire,100,12.5,0.125,0""",
    "convergence": """
        iteration,seconds,throughput,found_by
        1,0.25,120,swarm""",
    "input_issues": """
        severity,file,row,column_name,message
        warning,notes.txt,,,This file is not read.""",
    "promises": """
        order_id,line,product,customer,priority,due,ordered,planned,margin,first_shipment,complete_on,days_late,status,overdue,limited_by,limit_name
        SO1,1,A,Acme,,2026-03-05,10,10,10,{day},{day},0,on time,False,,
        SO1,2,C,Acme,,,5,2,4,{day},,,unfinished,False,part,X
        SO2,1,B,Bolt,,,5,2,6,{day},,,unfinished,False,machine,M2
        SO3,1,D,,,,2,0,-1,,,,unfinished,False,margin,""",
    "schedule_builds": """
        day,item,kind,lots,pieces,ready_on
        {day},A,product,10,10,{day}
        {day},B,product,2,2,{day}
        {day},C,product,2,2,{day}
        {day},W,part,5,25,{day}""",
    "schedule_lots": """
        day,item,step,machine,lots,setup_minutes,minutes,released,sequence
        {day},W,2,M1,3,0,30,0,1
        {day},W,2,M2,2,0,20,0,1
        {day},W,10,M3,5,0,12.5,0,1""",
    "schedule_shipments": """
        day,order_id,line,product,units,days_late
        {day},SO1,1,A,10,0
        {day},SO1,2,C,2,0
        {day},SO2,1,B,2,0""",
    "schedule_load": f"""
        day,machine,capacity_minutes,load_minutes,setup_minutes,utilization,hour_value_estimate
        {{day}},M1,34,30,0,{30 / 34},60
        {{day}},M2,25,20,0,0.8,60
        {{day}},M3,61,12.5,0,{12.5 / 61},0
        {{day}},M4,0,0,0,,0""",
    "schedule_stock": """
        day,item,kind,received,made,bought,used,shipped,stock
        {day},A,product,10,10,0,0,10,0
        {day},B,product,2,2,0,0,2,0
        {day},C,product,2,2,0,0,2,0
        {day},D,product,0,0,0,0,0,0
        {day},W,part,25,25,0,26,0,1.5
        {day},X,part,0,0,0,2,0,0
        {day},wire,material,0,0,0,12.5,0,87.5""",
}

# A rush order for one A at 24 takes the place of one B. SO1's lines have changed places.
RUSH = {
    "plan_orders": """
        order_id,line,product,customer,priority,due,tier,ordered,planned,margin,limited_by,limit_name
        SO1,1,C,Acme,,,1,5,2,4,part,X
        SO1,2,A,Acme,,,1,10,10,10,,
        SO2,1,B,Bolt,,,1,5,1,6,machine,M2
        SO3,1,D,,,,1,2,0,-1,margin,
        [bold]SO4,1,A,线束厂,,,1,1,1,24,,""",
    "promises": """
        order_id,line,product,customer,priority,due,ordered,planned,margin,first_shipment,complete_on,days_late,status,overdue,limited_by,limit_name
        SO1,1,C,Acme,,,5,2,4,{day},,,unfinished,False,part,X
        SO1,2,A,Acme,,2026-03-05,10,10,10,{day},{day},0,on time,False,,
        SO2,1,B,Bolt,,,5,1,6,{day},,,unfinished,False,machine,M2
        SO3,1,D,,,,2,0,-1,,,,unfinished,False,margin,
        [bold]SO4,1,A,线束厂,,,1,1,24,{day},{day},0,on time,False,,""",
    "schedule_shipments": """
        day,order_id,line,product,units,days_late
        {day},SO1,1,C,2,0
        {day},SO1,2,A,10,0
        {day},SO2,1,B,1,0
        {day},[bold]SO4,1,A,1,0""",
}


def make_run(run_id="first", *, day=DAY, hour=2, throughput=120.0, plant=None, tables=(), **fields):
    """`tables` replaces the CSV text of the result's tables, and `fields` are those of a `Run`."""
    texts = TABLES | dict(tables)
    frames = {name: _frame(text.replace("{day}", str(day))) for name, text in texts.items()}
    bound = throughput * 1.25
    result = Result(day, "auto", 7, throughput, bound, 0.2, "time_limit", 1.5, **frames)
    return Run(
        result,
        replace(plant or make_plant(**PLANT), day=day),
        fields.pop("settings", Settings()),
        run_id=run_id,
        created_at=datetime(2026, 3, 2, hour, tzinfo=UTC),
        **fields,
    )


def query(database, sql):
    with open_reader(database) as connection:
        return connection.execute(sql).fetchall()


def _frame(text):
    rows = "\n".join(line.strip() for line in text.strip().splitlines())
    table = pd.read_csv(io.StringIO(rows), dtype={"line": "str", "step": "str"})
    return table.astype({name: "datetime64[s]" for name in DATES if name in table})
