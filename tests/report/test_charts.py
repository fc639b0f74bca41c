from xml.etree import ElementTree

import matplotlib
import pytest

from pmd.report.charts import bars, plots
from pmd.report.charts.svg import render
from pmd.report.content.reading import read_report
from tests.report.databases import database_of, large_run

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def texts(picture, tag="text"):
    return [element.text for element in ElementTree.fromstring(picture).iter(tag)]


def bar_chart(*names):
    shown = [plots.Bar(name, 1, 2, "50%", tip=name) for name in names]
    return render(lambda: plots.bars_within_limits(shown, "Units"))


def test_a_large_plant_names_the_top_few_and_says_so(tmp_path):
    chart = bars.mix(read_report(database_of(tmp_path, large_run(600)), None))
    top, outline = map(texts, chart.pictures)
    assert chart.caption.startswith("Top 15 of 600 products, by demand.")
    assert [text for text in top if text.startswith("P")] == [f"P{n}" for n in range(600, 585, -1)]
    assert "All 600 products, fullest first" in outline


def test_a_long_name_keeps_both_ends_and_is_whole_in_its_tip():
    name = "door-harness-" + "线" * 200 + "-left"
    picture = bar_chart(name)
    assert "door-harness-线…线线线线线-left" in texts(picture)
    assert name in texts(picture, "title")


def test_control_characters_do_not_break_a_chart():
    assert "a b c" in texts(bar_chart("a\x1bb\nc"))


def test_the_users_own_matplotlib_settings_are_ignored_and_kept():
    with matplotlib.rc_context({"text.usetex": True, "svg.fonttype": "path"}):
        assert "50%_of_x" in texts(bar_chart("50%_of_x"))
        assert matplotlib.rcParams["text.usetex"]
