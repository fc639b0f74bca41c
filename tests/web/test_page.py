"""The planning page in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect

from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.store import open_reader
from tests.plants import write_plant
from tests.web.conftest import SHOP

PATIENCE_MS = 40_000
expect.set_options(timeout=PATIENCE_MS)

# Where an operation's bar is, and the same moment on another machine's row.
PLACES = """([order, step, machine]) => {
    const { gantt } = document.querySelector(".chart");
    const bar = gantt.barOf(gantt.timetable.ofOrder.get(order).find((x) => x.step === step));
    const row = gantt.rows.find((x) => x.name === machine);
    const { x, y } = gantt.canvas.getBoundingClientRect();
    const [left, hour] = [gantt.x(bar.from + 600), 3600 * gantt.scale];
    return [x + left, y + gantt.top(bar) + 8, y + gantt.top({ row, lane: 0 }) + 8, hour];
}"""


@pytest.fixture
def visit(browser, serve):
    """`visit(folder, view)` gives a page, which must raise no error and ask no other host."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(PATIENCE_MS)
    context.on("weberror", lambda fault: faults.append(fault.error))
    context.on("request", lambda x: re.match("http(?!://127.0.0.1:)", x.url) and faults.append(x))

    def open_page(folder, view=""):
        page = context.new_page()
        page.goto(f"{serve(folder)}#/{view}")
        return page

    yield open_page
    context.close()
    assert not faults


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def fill(page, **values):
    for name, value in values.items():
        field = page.locator(f"[name={name}]").last
        is_list = field.evaluate("field => field.tagName") == "SELECT"
        (field.select_option if is_list else field.fill)(value)


def drag(page, order, step, machine, hours):
    page.wait_for_selector("canvas[width]")
    x, y, to_y, hour = page.evaluate(PLACES, [order, step, machine])
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + hours * hour, to_y, steps=3)
    page.mouse.up()


def apply(page):
    press(page, "Apply")
    expect(page.locator("#toast")).to_contain_text("Applied")


def stored(folder, sql):
    with open_reader(folder / "plans.duckdb") as connection:
        return connection.execute(sql).fetchall()


def test_from_an_empty_folder_to_a_plan_that_is_stopped_early(visit, tmp_path):
    changes = {
        "orders": SHOP["orders"].replace("quantity", "wibble").replace("SO2,B,8", "SO2,B,lots"),
        "settings": "[solver]\ntime_limit = 600\n",
    }
    exports = write_plant(tmp_path / "exports", "2026-03-02", **SHOP | changes)
    (folder := tmp_path / "new").mkdir()
    page = visit(folder)
    page.set_input_files("[type=file]", [path for path in exports.rglob("*") if path.is_file()])
    press(page, "Add 7 files")
    page.locator("li", has_text="orders/").get_by_text("Map a column").click()
    fill(page, header="wibble", column="quantity")
    press(page, "Save")
    expect(page.locator(".ag-row", has_text="lots").locator("[col-id=row]")).to_have_text("3")

    mended = exports / "orders/2026-03-02.csv"
    mended.write_text(mended.read_text().replace("lots", "8"))
    page.set_input_files("[type=file]", mended)
    press(page, "Add 1 file")
    expect(page.get_by_text("is ready to plan")).to_be_visible()
    assert "lots" in next(folder.glob(".replaced/*/orders/*")).read_text()
    fill(page, days="5")
    press(page, "Plan")
    expect(page.locator(".stage")).to_have_attribute("data-text", re.compile("best value"))
    press(page, "Stop and keep the best")
    expect(page.locator(".figure").first).to_contain_text("of 3 lines")


def test_today_names_what_is_newly_late_and_what_to_release_and_chase(visit, shop):
    (shop / "receipts.csv").write_text("item,date,quantity,supplier\nSteel,2026-03-05,2,Mill\n")
    items = "item,margin,lead_days,lot_size,safety_stock,supplier\nA,200,,4,,\nB,60,,8,,\n"
    (shop / "items.csv").write_text(f"{items}C,10,,2,,\nSteel,,9,,,\nOil,,2,,5,Depot\n")
    page = visit(shop)
    press(page, "Replan now")
    expect(page.locator("li", has_text="newly late")).to_contain_text("SO3")
    cards = {
        "Bottlenecks": "saw",
        "To release": "4 of A",
        "To buy": "OilDepot",
        "To chase": "Steel · Mill2 expected Thu 5 Mar, for SO3",
        "Under safety stock": "0 of 5 from Mon 2 Mar",
    }
    for title, text in cards.items():
        expect(page.locator(".card", has_text=title)).to_contain_text(text)
    expect(page.locator(".age")).to_contain_text("min ago")


def test_the_board_shows_a_chosen_operation_and_keeps_it_over_a_reload(visit, shop):
    page = visit(shop, "board")
    fill(page, q="SO2")
    page.keyboard.press("Enter")
    press(page, "Hours")
    press(page, "Orders")
    page.reload()
    expect(page.locator(".waits")).to_contain_text("for saw, behind SO1")
    press(page, "SO1")
    chain = "[...document.querySelector('.chart').gantt.lit].map((x) => x.item + x.step).sort()"
    assert page.evaluate(chain) == ["A1", "A2"]


def test_a_plan_by_days_shows_its_load(visit, tmp_path):
    run_direct(PlanRequest(write_plant(tmp_path), overrides={"solver": {"time_limit": 0.2}}))
    expect(
        visit(tmp_path, "board").get_by_role("img", name="Load by day").locator("canvas").first
    ).to_be_visible()


def test_a_move_is_previewed_undone_redone_and_saved_as_a_pin(visit, shop):
    page = visit(shop, "board")
    drag(page, "SO1", "2", "saw", 0)
    expect(page.locator("#toast")).to_contain_text("saw cannot run step 2")
    drag(page, "SO1", "2", "mill-1", -3)
    expect(page.locator("#toast")).to_contain_text("step 1 ends at 2026-03-02 10:00")
    drag(page, "SO1", "2", "mill-1", 2)
    expect(page.locator(".effect")).to_contain_text("1 order later SO1")
    press(page, "Undo")
    expect(page.locator(".edits")).to_have_text("No changes")
    press(page, "Redo")
    press(page, "Optimise the rest")
    expect(page.locator(".edits")).to_contain_text("Optimised")
    assert not (shop / "pins.csv").exists()
    apply(page)
    run_direct(PlanRequest(shop))
    pinned = "SELECT machine, starts_at::TEXT FROM latest_operations WHERE fixed = 'pinned'"
    assert stored(shop, pinned) == [("mill-1", "2026-03-02 12:00:00")]

    page.reload()
    fill(page, q="mill-1")
    page.keyboard.press("Enter")
    fill(page, start="2026-03-03T08:00")
    press(page, "Move and pin")
    expect(page.locator(".edits")).to_contain_text("Tue 3 Mar 08:00")
    press(page, "Unpin")
    expect(page.locator(".edits")).to_contain_text("unpinned")
    apply(page)
    assert stored(shop, pinned) == []


def test_each_kind_of_change_is_compared_and_then_holds_for_the_next_run(visit, shop):
    page = visit(shop)
    changes = {
        "Overtime": {"machine": "saw", "start": "14:00", "end": "18:00"},
        "Breakdown": {"machine": "mill-1"},
        "Priority": {"order_id": "SO3", "priority": "1"},
        "Late delivery": {"arrives": "2026-03-05"},
        "New order": {"order_id": "SO4", "product": "B", "quantity": "1", "due": "2026-03-06"},
    }
    for kind, values in changes.items():
        press(page, "Try a change")
        press(page, kind)
        fill(page, **values)
        press(page, "Try it")
        expect(page.locator("dialog")).to_have_count(0)
    page.reload()
    for order, change in ("SO2", "gains"), ("SO3", "loses"), ("SO4", "new"):
        expect(page.locator(".ag-row", has_text=order)).to_contain_text(change)
    apply(page)
    run_direct(PlanRequest(shop, fresh=True))
    assert stored(shop, "SELECT order_id, priority FROM late_orders") == [("SO3", 1)]
    assert "Steel;2026-03-05;2;ring Ann" in (shop / "receipts.csv").read_text()
    assert "mill-1,2026-03-02 06:00,2026-03-02 10:00" in (shop / "downtime.csv").read_text()


def test_a_draft_on_a_stale_plan_says_so_and_can_be_applied_again(visit, shop):
    pages = visit(shop), visit(shop)
    for page, machine in zip(pages, ("mill-1", "mill-2"), strict=True):
        press(page, "Try a change")
        fill(page, machine=machine)
        press(page, "Try it")
        expect(page.locator("dialog")).to_have_count(0)
    apply(pages[0])
    expect(pages[1].locator(".effect")).to_contain_text("newer plan")
    press(pages[1], "Try it on the new plan")
    apply(pages[1])
    assert re.findall(r"mill-\d", (shop / "downtime.csv").read_text()) == ["mill-1", "mill-2"]


def test_a_quote_is_accepted_for_its_safe_date(visit, shop):
    page = visit(shop, "quote")
    fill(page, product="A", quantity="4")
    press(page, "Quote")
    expect(page.locator(".figure", has_text="Can ship on")).to_contain_text(re.compile("[34] Mar"))
    expect(page.locator(".figure", has_text="Safe")).to_contain_text(re.compile("[345] Mar"))
    safe = page.input_value("select[name=due]")
    fill(page, order_id="SO9")
    press(page, "Accept the order")
    expect(page.locator(".ag-row", has_text="SO9")).to_contain_text("on time")
    assert f"SO9,A,4,{safe}" in next(shop.glob("orders/*SO9*")).read_text()


def test_a_table_sorts_filters_and_exports_and_names_stay_text(visit, shop):
    page = visit(shop, "orders")
    customers = page.locator(".ag-row [col-id=customer]")
    expect(customers).to_have_text(["Acme", "=1+1", "<img src=x onerror=f()>"])
    page.get_by_text("Ordered", exact=True).click()
    fill(page, search="2026-03-02 SO")
    page.wait_for_url(re.compile("sort.*search"))
    page.reload()
    expect(customers).to_have_count(2)
    with page.expect_download() as download:
        press(page, "Export CSV")
    rows = download.value.path().read_text().splitlines()[1:]
    assert [row.split(",")[2] for row in rows] == ['"Acme"', '"\'=1+1"']


def test_work_is_released_downloaded_and_reported_on_from_a_tablet(visit, shop):
    page = visit(shop, "release")
    page.set_viewport_size({"width": 768, "height": 1024})
    page.get_by_role("button", name=re.compile("Release 2 work orders")).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="work_orders.csv").click()
    assert "PMD-260302-0001" in download.value.path().read_text()
    expect(page.get_by_role("button", name="Release 0 work orders")).to_be_disabled()

    page.get_by_role("link", name="Work lists").click()
    fill(page, machine="saw")
    expect(page.locator(".job").first).to_contain_text("4 of A")
    press(page, "Start")
    expect(page.locator(".job").first).to_contain_text("running")
    press(page, "Report")
    fill(page, quantity="3", scrapped="1")
    press(page, "Save")
    expect(page.locator(".job").first).to_contain_text("3 good, 1 scrapped")
    assert page.evaluate("document.querySelector('main').scrollWidth") == 768
    run_direct(PlanRequest(shop))
    assert stored(shop, "SELECT pieces FROM latest_work_orders WHERE item = 'A' ORDER BY 1") == [
        (3,),
        (4,),
    ]


def test_exports_are_known_by_the_names_that_they_come_with(visit, tmp_path):
    tables = {
        "Purchase Orders.csv": "receipts",
        "Bills of Materials.xlsx": "bom",
        "Product (product.template).xlsx": "items",
        "Manufacturing Orders.csv": "work_orders",
        "Job Card.csv": "progress",
        "Item Alternative.csv": "substitutes",
        "Sales Forecast.xlsx": "forecast",
        "capacity_2026-03-02.csv": "capacity",
    }
    page = visit(tmp_path)
    files = [{"name": name, "mimeType": "text/csv", "buffer": b"x"} for name in tables]
    page.set_input_files("[type=file]", files)
    for at, table in enumerate(tables.values()):
        expect(page.locator(f"[name=table-{at}]")).to_have_value(table)
