from html import unescape

import pytest
from markdown_it import MarkdownIt

from pmd.domain.errors import InputError, Issue
from pmd.service.alerts.markdown import causes


def cells(error):
    html = MarkdownIt().enable(["table", "strikethrough"]).render(causes(error))
    return [line[4:-5] for line in html.splitlines() if line.startswith("<td>")]


@pytest.mark.parametrize(
    "text",
    [
        "<img src=x onerror=alert(1)>",
        "a | b \\| c \\",
        "**bold** _it_ ~~gone~~ `code` &amp; # 线束",
        "![a](b.png) [c](d)",
    ],
)
def test_users_text_stays_text(text):
    *_, cell = found = cells(InputError([Issue("error", "orders.csv", text, 2, "product")]))
    assert len(found) == 4
    assert "<" not in cell
    assert unescape(cell) == text


def test_a_line_break_starts_no_row_and_an_address_makes_no_link():
    error = InputError([Issue("error", "orders.csv", "a\n\n# b http://c.example www.d.example")])
    assert len(cells(error)) == 4
    assert "http://" not in causes(error)
    assert "www." not in causes(error)


def test_a_long_list_of_faults_is_cut():
    text = causes(InputError(Issue("error", "orders.csv", "bad", row) for row in range(2, 5002)))
    assert "the first 200 of 5,000" in text
    assert text.count("bad") == 200
