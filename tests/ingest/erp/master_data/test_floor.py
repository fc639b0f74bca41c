"""Work orders, progress and shifts, from synthetic exports."""

import pytest

from tests.ingest.erp.master_data.plants import arrivals, column
from tests.ingest.views import days, places, remarks, rows, table

ERPNEXT = (
    "ID,Status,Item To Manufacture,BOM No,Qty To Manufacture,Manufactured Qty,Process Loss Qty,"
    "Planned Start Date,Sales Order,Company"
)
ODOO = "Reference,Start,Product,Source,Quantity To Produce,Product Unit of Measure,State"
CENTRAL = "Status,Prod. Order No.,Line No.,Item No.,Quantity,Finished Quantity,Due Date"
SAP = "Order,Material,Order quantity,Delivered quantity,Basic start date,System Status"


def routings(first, second):
    return table(f"item,step,machine,minutes_per_lot|A,{first},M1,1|A,{second},M2,1")


@pytest.fixture
def floor(read):
    plant = {
        "items": table("item,margin,on_hand|A,10,|W,,100"),
        "routings": routings("Cut", "Fit"),
        "capacity": table("machine,minutes|M1,480|M2,480"),
    }
    return lambda **tables: read(**plant | tables)


def orders(plant):
    return rows(plant.work_orders, "work_order", "item", "quantity")


def reports(plant):
    return rows(plant.progress, "work_order", "step", "quantity", "scrapped", "running")


def shifts(plant):
    return [f"{n} {a:%a %H:%M}-{b:%H:%M}" for n, a, b in rows(plant.shifts)]


def test_erpnext_work_orders_hold_their_own_progress(floor):
    operations = [
        "Operation",
        "BOM",
        "Workstation",
        "Completed Qty",
        "Process Loss Qty",
        "Status",
        "Time",
    ]
    plant = floor(
        work_orders=table(
            f"{ERPNEXT},{','.join(f'{name} (Operations)' for name in operations)}|"
            "WO-1,In Process,A,B1,20,4,0,2026-03-01,SO1,Works,Cut,B1,M1,15,1,Work in Progress,20|"
            ",,,,,,,,,,Turn,B9,M1,0,0,Pending,9|,,,,,,,,,,Fit,B1,M2,6,0,Pending,20|"
            "WO-2,Completed,A,B1,5,5,0,2026-02-01,,Works,Cut,B1,M1,5,0,Completed,5|"
            "WO-3,Not Started,A,B1,7,0,0,2026-03-03,,Works,Cut,B1,M1,0,0,Pending,7"
        )
    )
    # Six have passed the last step, of which four are in stock and two are not yet.
    assert orders(plant) == [("WO-1", "A", 14), ("WO-3", "A", 7)]
    assert reports(plant) == [("WO-1", "Cut", 9, 1, False)]
    assert arrivals(plant) == [("A", 2, 2)]
    assert column(plant, "on_hand")["W"] == 100 - 16
    assert remarks(plant) == []


def test_erpnext_job_cards_add_up_and_a_faulty_one_is_left_out(floor):
    plant = floor(
        work_orders=table(f"{ERPNEXT}|WO-1,In Process,A,B1,20,0,0,,,Works"),
        progress=table(
            "ID,Work Order,Operation,Workstation,Status,Total Completed Qty|"
            "J1,WO-1,Cut,M1,Completed,5|J2,WO-1,Cut,M1,Completed,3|J3,WO-1,Cut,M1,Cancelled,9|"
            "J4,WO-1,Fit,M2,Open,0|J5,WO-1,Cut,M1,Completed,some"
        ),
    )
    assert reports(plant) == [("WO-1", "Cut", 5, 0, False), ("WO-1", "Cut", 3, 0, False)]
    [warning] = remarks(plant)
    assert "progress.csv, row 6, column Total Completed Qty: left out" in warning


def test_odoo_orders_are_in_their_own_unit_and_to_close_is_made(floor):
    plant = floor(
        work_orders=table(
            f"{ODOO}|MO/1,2026-03-01,[A] Door,,2,Dozens,In Progress|"
            "MO/2,2026-03-01,[A] Door,,5,Units,To Close|MO/3,2026-03-01,[A] Door,,9,Units,Done"
        ),
        progress=table(
            "Work Order,Manufacturing Order,Work Center,Quantity Done,Real Duration,Status|"
            "Cut,MO/1,M1,2,30,Finished|Fit,MO/1,M2,0,5,In Progress|Cut,MO/3,M1,9,9,Finished"
        ),
    )
    assert orders(plant) == [("MO/1", "A", 24)]
    assert reports(plant) == [("MO/1", "Cut", 24, 0, False), ("MO/1", "Fit", 0, 0, True)]
    assert (arrivals(plant), column(plant, "on_hand")["W"]) == ([("A", 2, 5)], 100 - 29)
    assert remarks(plant) == []


def test_business_central_lines_are_orders_of_their_own(floor):
    plant = floor(
        routings=routings(10, 20),
        work_orders=table(
            f"{CENTRAL}|Released,101,10000,A,10,2,2026-03-04|Released,101,20000,A,6,0,2026-03-04|"
            "Firm Planned,102,10000,A,3,0,2026-03-04|Planned,103,10000,A,9,0,2026-03-04"
        ),
        progress=table(
            "Prod. Order No.,Routing Reference No.,Operation No.,No.,Routing Status,Run Time|"
            "101,10000,10,M1,Finished,1|101,10000,20,M2,In Progress,1|101,20000,10,M1,Planned,1|"
            "103,10000,10,M1,Finished,1"
        ),
    )
    assert orders(plant) == [("101/10000", "A", 8), ("101/20000", "A", 6), ("102", "A", 3)]
    assert reports(plant) == [("101/10000", "10", 8, 0, False), ("101/10000", "20", 0, 0, True)]
    assert (column(plant, "on_hand")["W"], remarks(plant)) == (100, [])


def test_sap_statuses_are_lists_of_codes(floor):
    plant = floor(
        routings=routings(10, 20),
        work_orders=table(
            f"{SAP}|1001,A,10,3,01.03.2026,REL PCNF PDLV|1002,A,10,9,01.03.2026,REL CNF DLV|"
            "1003,A,4,0,01.03.2026,REL TECO"
        ),
        progress=table(
            "Order,Activity,Work center,Confirmed yield,Confirmed scrap,System Status|"
            "1001,0010,M1,9,1,CNF REL|1001,0020,M2,3,0,PCNF REL|1002,0010,M1,9,1,CNF REL"
        ),
    )
    assert orders(plant) == [("1001", "A", 7)]
    assert reports(plant) == [("1001", "10", 6, 1, False)]
    assert plant.receipts.empty and remarks(plant) == []


@pytest.mark.parametrize("reference", ["1001", ""])
def test_an_exported_work_order_in_the_receipts_counts_once(floor, reference):
    plant = floor(
        work_orders=table(f"{SAP}|1001,A,10,3,01.03.2026,REL"),
        receipts=table(f"item,date,quantity,reference|A,2026-03-04,7,{reference}"),
    )
    assert plant.receipts.empty and "open work order" in remarks(plant)[0]


def test_a_shop_calendar_holds_for_each_of_a_work_centres_machines(floor):
    plant = floor(
        capacity=None,
        machines=table("No.,Name,Capacity,Shop Calendar Code|M1,Saws,2,DAY|M2,Bench,1,NIGHT"),
        calendar=table(
            "Shop Calendar Code,Day,Work Shift Code,Starting Time,Ending Time|"
            "DAY,Monday,1,8:00:00 AM,4:00:00 PM|NIGHT,Monday,3,22:00:00,23:59:59"
        ),
    )
    assert shifts(plant) == ["M1#1 Mon 08:00-16:00", "M1#2 Mon 08:00-16:00", "M2 Mon 22:00-00:00"]
    assert set(plant.routings["minutes_per_lot"]) == {1} and remarks(plant) == []


def test_parallel_jobs_each_have_the_calendars_plain_minutes(floor):
    machines = table("Workstation Name,Job Capacity|M1,2|M2,1")
    plant = floor(machines=machines, settings="[horizon]\ntimetable = true")
    assert rows(plant.capacity) == [("M1#1", 480), ("M1#2", 480), ("M2", 480)]


def test_odoo_working_times_leave_out_breaks(floor, refused):
    header = "Name,Day of Week,Day Period,Work from,Work to"
    week = "a,Monday,Morning,7.5,12|b,Monday,Break,12,13|c,0,Afternoon,13,16.25"
    plant = floor(capacity=None, calendar=table(f"{header}|{week}"))
    assert shifts(plant)[:2] == ["M1 Mon 07:30-12:00", "M1 Mon 13:00-16:15"]
    assert remarks(plant) == []
    found = refused(calendar=table(f"{header},Week Number|a,Monday,Morning,8,12,Second"))
    assert places(found) == [("calendar.csv", 2, "Week Number")]


def test_erpnext_workstations_work_on_each_day_that_is_no_holiday(floor):
    hours = "Start Time (Working Hours),End Time (Working Hours),Enabled (Working Hours)"
    plant = floor(
        capacity=None,
        settings=days(3),
        machines=table(
            f"Workstation Name,Holiday List,{hours}|M1,2026,06:00:00,14:00:00,1|"
            ",,14:00:00,22:00:00,0|M2,2026,08:00:00,12:00:00,1"
        ),
        calendar=table("ID,Date (Holidays),Weekly Off (Holidays)|2026,2026-03-03,0|,2026-03-08,1"),
    )
    assert shifts(plant)[:3] == ["M1 Mon 06:00-14:00", "M1 Wed 06:00-14:00", "M2 Mon 08:00-12:00"]
    assert remarks(plant) == []


@pytest.mark.parametrize("files", [["calendar"], ["machines"], ["calendar", "machines"]])
def test_a_sap_capacity_gives_hours_and_a_count(floor, files):
    export = table(
        "Work center,Start,Finish,Length of breaks,Capacity utilization,No. of indiv. cap.|"
        "M1,06:00:00,15:00:00,01:00:00,75,2|M2,06:00:00,14:00:00,00:00:00,100,1"
    )
    plant = floor(capacity=None, **dict.fromkeys(files, export))
    assert rows(plant.capacity) == [("M1#1", 360), ("M1#2", 360), ("M2", 480)]
    [warning] = remarks(plant)
    assert "Monday to Friday" in warning


def test_workstations_alone_give_their_hours(floor):
    header = "Workstation Name,Start Time (Working Hours),End Time (Working Hours)"
    machines = table(f"{header}|M1,06:00:00,10:00:00|,11:00:00,14:00:00|M2,08:00:00,12:00:00")
    plant = floor(capacity=None, machines=machines)
    assert shifts(plant) == ["M1 Mon 06:00-10:00", "M1 Mon 11:00-14:00", "M2 Mon 08:00-12:00"]
    assert "Holiday List" in remarks(plant)[0]


@pytest.mark.parametrize(
    ("header", "cut", "fit"),
    [
        ("Quantity Remaining", "4", "10"),
        ("Quantity", "4", "10"),
        ("Quantity", "6", "0"),
        ("Quantity Done,Carried Quantity", "2,4", "0,0"),
    ],
)
def test_odoo_says_in_several_ways_what_has_passed_a_step(floor, header, cut, fit):
    plant = floor(
        work_orders=table(f"{ODOO}|MO/1,2026-03-01,[A] Door,,10,Units,In Progress"),
        progress=table(
            f"Work Order,Manufacturing Order,Work Center,Status,{header}|"
            f"Cut,MO/1,M1,In Progress,{cut}|Fit,MO/1,M2,Ready,{fit}"
        ),
    )
    assert (reports(plant), remarks(plant)) == ([("MO/1", "Cut", 6, 0, True)], [])


def test_a_number_is_unique_only_within_its_status(floor):
    lines = "Released,101,10000,A,10,0,2026-03-04|Firm Planned,101,10000,A,6,0,2026-03-04"
    plant = floor(work_orders=table(f"{CENTRAL}|{lines}"))
    assert orders(plant) == [("101", "A", 10), ("101 (Firm Planned)", "A", 6)]


@pytest.mark.parametrize(
    "downtime",
    [
        "machine,date,from,to|M1,2026-03-02,10:00,2 pm",
        "Workstation,Start Date,Start Time,End Date,End Time|M1,2026-03-02,10.00,2026-03-02,14.00",
        "Capacity Type,No.,Date,Starting Time,Ending Time|Work Center,M1,2026-03-02,10:00,14:00",
        "machine,date,from,to|M1,2026-01-01,2026-03-02 10:00,2026-03-02 14:00",
    ],
)
def test_downtime_may_have_its_date_in_a_column_of_its_own(floor, downtime):
    plant = floor(downtime=table(downtime))
    [(name, start, end)] = rows(plant.downtime, "name", "starts_at", "ends_at")
    assert (f"{name} {start:%d %H:%M}-{end:%d %H:%M}", remarks(plant)) == (
        "M1 02 10:00-02 14:00",
        [],
    )
