"""A synthetic run of three days, from Monday 2 March, with a line of every status."""

from dataclasses import replace

from tests.store.runs import make_run

TABLES = {
    "plan_orders": """
        order_id,line,product,customer,priority,due,tier,ordered,planned,margin,limited_by,limit_name
        SO1,1,A,Acme,,2026-03-01,1,10,10,10,,
        SO2,1,B,Bolt,,2026-03-02,1,5,2,6,machine,M1
        SO3,1,C,Acme,,2026-03-03,1,5,0,4,material,wire
        SO4,1,A,Bolt,,2026-03-03,1,4,0,10,,
        SO5,1,B,Bolt,,2026-04-01,2,1,0,6,,""",
    "promises": """
        order_id,line,product,customer,priority,due,ordered,planned,margin,first_shipment,complete_on,days_late,status,overdue,limited_by,limit_name
        SO1,1,A,Acme,,2026-03-01,10,10,10,2026-03-02,2026-03-02,1,late,True,,
        SO2,1,B,Bolt,,2026-03-02,5,5,6,2026-03-02,2026-03-04,2,late,False,machine,M1
        SO3,1,C,Acme,,2026-03-03,5,2,4,2026-03-03,,,unfinished,False,material,wire
        SO4,1,A,Bolt,,2026-03-03,4,4,10,2026-03-03,2026-03-03,0,on time,False,,
        SO5,1,B,Bolt,,2026-04-01,1,0,6,,,,not due,False,,""",
    "schedule_shipments": """
        day,order_id,line,product,units,days_late
        2026-03-02,SO1,1,A,10,1
        2026-03-02,SO2,1,B,2,0
        2026-03-03,SO3,1,C,2,0
        2026-03-03,SO4,1,A,4,0
        2026-03-04,SO2,1,B,3,2""",
    # The product W has no routing, and shares the part's name.
    "schedule_builds": """
        day,item,kind,lots,pieces,ready_on
        2026-03-02,W,part,5,25,2026-03-02
        2026-03-02,W,product,1,1,2026-03-02
        2026-03-04,V,part,1,2,2026-03-04
        2026-03-04,W,part,2,10,2026-03-04""",
    "schedule_lots": """
        day,item,step,machine,lots,setup_minutes,minutes,released,sequence
        2026-03-02,W,2,M1,3,0,30,0,1
        2026-03-02,W,2,M2,2,0,20,0,1
        2026-03-04,V,1,M1,1,4,8,0,2
        2026-03-04,W,2,M1,2,0,20,0,1""",
    "schedule_load": """
        day,machine,capacity_minutes,load_minutes,setup_minutes,utilization,hour_value_estimate
        2026-03-02,M1,30,30,0,1,60
        2026-03-02,M2,50,20,0,0.4,0
        2026-03-03,M1,0,0,0,,0
        2026-03-03,M2,50,0,0,0,0
        2026-03-04,M1,40,28,4,0.7,0
        2026-03-04,M2,50,0,0,0,0""",
    "schedule_stock": """
        day,item,kind,received,made,bought,used,shipped,stock
        2026-03-02,W,part,25,25,0,26,0,1.5
        2026-03-02,wire,part,0,0,0,0,0,99
        2026-03-02,wire,material,0,0,0,12.5,0,1
        2026-03-04,W,part,10,10,0,9,0,2.5
        2026-03-04,wire,material,4,0,4,5,0,0""",
    "purchases": """
        item,order_by,needed_on,quantity
        tape,2026-03-03,2026-03-04,1.5
        wire,2026-03-02,2026-03-04,4""",
    "pegging": """
        order_id,line,product,item,kind,source,day,quantity
        SO2,1,B,W,part,build,2026-03-02,5
        SO1,1,A,W,part,build,2026-03-02,17.5
        SO4,1,A,W,part,stock,2026-03-02,2.5
        SO3,1,C,W,product,build,2026-03-02,1
        SO2,1,B,W,part,build,2026-03-04,9
        SO2,1,B,V,part,build,2026-03-04,2
        SO2,1,B,wire,material,purchase,2026-03-04,4""",
    "shortages": """
        item,kind,needed,on_hand,receipts,shortage,planned_purchases,lead_days,lines
        wire,material,20.5,13.5,0,7,4,2,2""",
    "shortage_lines": """
        item,order_id,line,product,quantity
        wire,SO3,1,C,3
        wire,SO2,1,B,4""",
}


def horizon_run(run_id="week", *, tables=(), **fields):
    """It ships 178 of the book's 196, and pays 1 for lateness."""
    run = make_run(run_id, throughput=112.0, tables=TABLES | dict(tables), **fields)
    result = replace(run.result, days=3, value=177.0, bound=180.0, gap=3 / 180)
    return replace(run, result=result, plant=replace(run.plant, days=3))
