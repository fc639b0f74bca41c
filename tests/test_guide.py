"""Runs the examples of docs/guide.md, each `##` section in a folder of its own.

To add one, write a section. It starts with the first section's files, and its blocks run in order:

- a `csv` or `toml` block is written to the path that ends the paragraph before it, as in
  "... `shop/items.csv`:";
- in a `console` block each `$ pmd ...` must succeed, and print the lines under it. A command with
  none may print anything, and a line of `...` stands for any lines.
"""

import re
import shlex
from pathlib import Path

import pytest

GUIDE = (Path(__file__).parents[1] / "docs" / "guide.md").read_text("utf-8")
SECTIONS = dict(section.split("\n", 1) for section in GUIDE.split("\n## ")[1:])
BLOCK = re.compile(r"(?:`([^`\n]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def write(path, text):
    assert path, "the paragraph before a file's block must end with its `path`:"
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, "utf-8")


def commands_in(block):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        yield shlex.split(command), shown


def matches(shown, printed):
    pattern = "".join(r"(.*\n)*" if x == "..." else re.escape(x) + r" *\n" for x in shown)
    return re.fullmatch(pattern, printed)


@pytest.mark.parametrize("title", SECTIONS)
def test_the_commands_print_what_the_guide_shows(title, pmd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    first = [x for x in BLOCK.findall(next(iter(SECTIONS.values()))) if x[1] != "console"]
    compared = 0
    for path, language, block in [*first, *BLOCK.findall(SECTIONS[title])]:
        if language != "console":
            write(path, block)
            continue
        for (program, *arguments), shown in commands_in(block):
            status, printed, errors = pmd(*arguments)
            assert (program, status) == ("pmd", 0), errors
            assert not shown or matches(shown, printed), f"{arguments} printed:\n{printed}"
            compared += bool(shown)
    assert compared, "the section shows no output"
