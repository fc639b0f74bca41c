"""The page in headless Chromium."""

from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest
from openpyxl import load_workbook

from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.report import write_report
from tests.plants import DAY, write_plant
from tests.report.databases import (
    AWKWARD_NAMES,
    FRONTIER,
    database_of,
    large_run,
    renamed,
    rush_run,
)
from tests.store.horizon_runs import horizon_run
from tests.store.runs import make_run
from tests.web.conftest import SHOP

PATIENCE_MS = 120_000


@pytest.fixture(scope="module")
def awkward_file(tmp_path_factory):
    """A plan with every section, and names that look like markup, formulas and templates."""
    runs = (
        make_run("yesterday", day=DAY - timedelta(days=1)),
        rush_run("earlier", hour=1, previous_run_id=None),
        make_run(frontier=FRONTIER, trigger="replan", cause="<u>orders</u>"),
    )
    return report_of(tmp_path_factory.mktemp("awkward"), *(renamed(x, AWKWARD_NAMES) for x in runs))


@pytest.fixture
def page(browser, awkward_file):
    with opened(browser, awkward_file) as page:
        yield page


def report_of(folder, *runs, **options):
    write_report(database_of(folder, *runs), folder / "report.html", runs[-1].run_id, **options)
    return folder / "report.html"


@contextmanager
def opened(browser, file, **options):
    """On leaving, checks that the console stayed empty and only the file itself was asked for."""
    messages, requests = [], []
    with browser.new_context(offline=True, **options) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: messages.append(message.text))
        page.on("pageerror", lambda error: messages.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri())
        yield page
    assert messages == []
    assert set(requests) == {file.as_uri()}


def shown(page, selector):
    return page.eval_on_selector_all(
        selector, "all => all.filter(x => x.checkVisibility()).map(x => x.textContent)"
    )


def column(page, table, position):
    return shown(page, f"#table-{table} td:nth-child({position})")


def test_sections_come_in_order(page):
    sections = page.eval_on_selector_all("section", "all => all.map(x => x.id)")
    order = "summary promises changes load work-lists charts frontier trend details"
    assert sections == order.split()


def test_every_chart_draws_marks(page):
    drawn = page.eval_on_selector_all(
        "figure",
        """all => all.map(figure => [figure.id, [...figure.querySelectorAll(".mark")].some(mark => {
            const box = mark.getBoundingClientRect();
            return box.width > 2 && box.height > 2;
        })])""",
    )
    charts = ("mix", "machine-load", "part-use", "convergence", "frontier", "trend-1", "trend-2")
    assert dict(drawn) == {f"chart-{name}": True for name in charts}


def test_bars_are_drawn_to_scale(page):
    widths = page.eval_on_selector_all(
        "#chart-machine-load .mark", "all => all.map(x => x.getBoundingClientRect().width)"
    )
    capacity_then_load = [34, 25, 61, 0, 30, 20, 12.5, 0]
    assert [61 * width / max(widths) for width in widths] == pytest.approx(capacity_then_load, 0.01)


def test_no_label_is_cut_off(page):
    cut = page.eval_on_selector_all(
        "svg text",
        """all => all.filter(text => {
            const [inner, outer] = [text, text.closest("svg")].map(x => x.getBoundingClientRect());
            return inner.left < outer.left || inner.right > outer.right;
        }).map(text => text.textContent)""",
    )
    assert cut == []


def test_names_stay_text(page):
    labels = {AWKWARD_NAMES[name] for name in ("A", "B", "C", "D", "M1", "M2", "M3", "W", "X")}
    assert labels <= set(shown(page, "svg text"))
    assert set(AWKWARD_NAMES.values()) <= set(shown(page, "td"))
    assert "<u>orders</u>" in page.inner_text("#summary")
    assert page.locator("b, i, u, img").count() == 0
    assert page.locator("script").count() == 1


def test_the_policy_forbids_the_network(browser, awkward_file):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(awkward_file.as_uri(), timeout=PATIENCE_MS)
        policy = page.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
        page.evaluate(
            """() => document.body.append(
                Object.assign(document.createElement("script"), {text: "window.ran = true"}))"""
        )
        assert page.evaluate("window.ran") is None
    assert policy.startswith("default-src 'none';")
    assert "connect-src" not in policy


def test_a_narrow_window_does_not_scroll_sideways(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_one_machines_list_is_chosen_and_printed(page):
    page.evaluate("() => { window.print = () => {}; }")  # The dialog would wait for a person.
    page.select_option("#work-lists select", index=3)
    assert column(page, "work_lists", 1) == [AWKWARD_NAMES["M3"]]
    page.click("#print-chosen")
    page.emulate_media(media="print")
    assert shown(page, "h1, h2") == [AWKWARD_NAMES["M3"]]
    assert shown(page, "tbody td") == ["1", AWKWARD_NAMES["W"], "10", "5", "25", "12.50", "", ""]
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert len(shown(page, ".sheet")) == 3


def test_a_whatif_is_stamped_on_screen_and_on_each_sheet(browser, tmp_path):
    file = report_of(tmp_path, make_run(), rush_run(trigger="whatif", cause="overtime"))
    with opened(browser, file) as page:
        assert shown(page, ".notice") == ["What-if: overtime. This is a trial, not the day's plan."]
        page.emulate_media(media="print")
        assert shown(page, ".sheet .stamp") == ["What-if: not for production"] * 2


def test_an_open_copy_of_the_served_page_shows_a_refusal(browser, tmp_path):
    file = report_of(tmp_path, make_run(), live=True)
    with opened(browser, file) as page:
        page.clock.install()
        page.reload()
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.select_option("#work-machine", "M2")
        faults = ["The rush order was refused.", "row 2: no product <b>Z</b>"]
        write_report(tmp_path / "plans.duckdb", file, live=True, out_of_date=faults)
        page.clock.run_for(60_000)
        assert shown(page, ".out-of-date") == []

        page.evaluate("dispatchEvent(new Event('afterprint'))")
        with page.expect_event("load"):
            page.clock.fast_forward(30_000)
        assert shown(page, ".out-of-date :is(p, li)") == faults
        assert shown(page, "nav .stamp") == ["Out of date"]
        assert column(page, "work_lists", 1) == ["M2"]
        assert page.locator("#day-passed").is_visible()


class TestHorizon:
    @pytest.fixture(scope="class")
    @classmethod
    def file(cls, tmp_path_factory):
        return report_of(tmp_path_factory.mktemp("week"), renamed(horizon_run(), AWKWARD_NAMES))

    def test_the_load_map_leads_to_a_days_work_list_and_its_sheet(self, browser, file):
        machine, part = AWKWARD_NAMES["M1"], AWKWARD_NAMES["W"]
        with opened(browser, file) as page:
            assert shown(page, ".map tbody tr:first-child > *") == [machine, "100", "", "70"]
            page.click(".map td:text('70')")
            assert column(page, "work_lists", 3) == [part, "V"]
            assert shown(page, "#table-work_lists td:last-child") == ["SO2", "SO2"]
            page.emulate_media(media="print")
            assert shown(page, ".sheet bdi") == [machine]
            assert shown(page, ".heading") == [
                "Work list for 2026-03-04: 3 lots, 28 of 40 minutes."
            ]
            assert shown(page, ".sheet tbody td:nth-child(2)") == [part, "V"]
            assert page.locator("b, i, u, img, r").count() == 0

    def test_the_charts_have_a_mark_for_each_figure(self, browser, file):
        with opened(browser, file) as page:
            assert sorted(page.locator("#chart-promises title").all_text_contents()) == [
                "1 line due 2 Mar, complete 4 Mar",
                "1 line due 3 Mar, complete 3 Mar",
                "1 line due 3 Mar, not finished",
                "1 line overdue, complete 2 Mar",
            ]
            assert "Down to 0 on 4 Mar" in page.inner_text("#chart-stock-1")

    def test_a_phone_shows_a_late_lines_quantity_and_reason(self, browser, file):
        with opened(browser, file, viewport={"width": 360, "height": 700}) as page:
            in_view = page.eval_on_selector_all(
                "#table-late_orders tr:nth-child(2) td",
                """all => all.filter(x => x.checkVisibility())
                    .filter(x => x.getBoundingClientRect().right <= 360).map(x => x.textContent)""",
            )
            assert {"5", "2", "material wire"} <= set(in_view)
            assert page.evaluate("document.documentElement.scrollWidth") <= 360


class TestLongTable:
    @pytest.fixture(scope="class")
    @classmethod
    def file(cls, tmp_path_factory):
        return report_of(tmp_path_factory.mktemp("large"), large_run(1200))

    def test_sorts_filters_and_pages_over_all_rows(self, browser, file):
        with opened(browser, file) as page:
            table = page.locator("#table-products")
            assert column(page, "products", 2) == [f"{n:,}" for n in range(1200, 1190, -1)]
            table.locator("th", has_text="Product").click()
            assert column(page, "products", 1) == [f"P{n}" for n in range(1, 11)]
            table.locator("th", has_text="Ordered").click()
            assert column(page, "products", 2)[:2] == ["1,200", "1,199"]
            table.locator("th", has_text="Ordered").click()
            assert column(page, "products", 2)[:2] == ["1", "2"]
            table.locator("input").fill("p77")
            assert column(page, "products", 1) == ["P77", *(f"P{n}" for n in range(770, 779))]
            assert (
                table.locator("output").inner_text() == "First 10 of 11 rows, filtered from 1,200"
            )
            table.locator(".more").click()
            assert column(page, "products", 1)[-1] == "P779"

    def test_prints_whole_whatever_the_filter(self, browser, file):
        with opened(browser, file) as page:
            page.fill("#table-products input", "p77")
            page.emulate_media(media="print")
            assert len(column(page, "products", 1)) == 1200

    def test_is_whole_without_scripts(self, browser, file):
        with opened(browser, file, java_script_enabled=False) as page:
            assert page.locator("#table-products tbody tr").last.is_visible()


def test_a_timetable_has_a_gantt_chart_and_a_sheet_for_each_shift(browser, tmp_path):
    shifts = "machine,day,start,end\n*,Mon-Fri,06:00,12:00\n*,Mon-Fri,12:00,14:00\n"
    folder = write_plant(tmp_path, "2026-03-02", **SHOP | {"calendar": shifts})
    run_direct(PlanRequest(folder))
    for name in "plan.html", "plan.xlsx":
        write_report(folder / "plans.duckdb", tmp_path / "reports" / name)
    page = browser.new_page()
    page.goto((tmp_path / "reports/plan.html").as_uri())
    rows = "document.querySelector('#gantt').gantt.rows.map((row) => [row.name, row.bars.length])"
    assert dict(page.evaluate(rows))["saw"] == 2
    page.select_option("#gantt-rows", "order")
    assert dict(page.evaluate(rows)) == {"SO1": 2, "SO2": 1, "SO3": 1}
    sheets = page.locator(".sheet", has_text="saw").all_text_contents()
    assert ["06:00 to 12:00: 2 jobs" in sheets[0], "12:00 to 14:00: 1 job" in sheets[1]] == [
        True
    ] * 2
    page.close()

    workbook = load_workbook(tmp_path / "reports/plan.xlsx")
    header, *operations = workbook["Operations"].values
    assert max(row[header.index("Ends")] for row in operations) == datetime(2026, 3, 3, 10)
    assert ("saw", "machine", 12, 0, 28, 80, 0.3) in list(workbook["Use of time"].values)
