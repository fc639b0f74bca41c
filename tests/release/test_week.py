"""Runs docs/week.md, as one example of the guide."""

from pathlib import Path

from tests import test_guide as guide

WEEK = (Path(__file__).parents[2] / "docs" / "week.md").read_text("utf-8")


def test_the_week_goes_as_the_page_shows(pmd, tmp_path, monkeypatch):
    monkeypatch.setattr(guide, "SECTIONS", {"no files to start from": "", "week": WEEK})
    guide.test_the_commands_print_what_the_guide_shows("week", pmd, tmp_path, monkeypatch)
