"""pmd init"""

import shlex
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import typer

from pmd.cli.console import print_line
from pmd.domain.errors import PmdError

Weeks = Annotated[
    int | None,
    typer.Option(
        "--weeks",
        min=1,
        max=8,
        metavar="N",
        help="Write the plant with four levels and N weeks of orders, dated from today. "
        "Default: a plant that is planned one day at a time.",
    ),
]
Kind = Annotated[
    Literal["jobshop", "changeovers"] | None,
    typer.Option(
        "--plant",
        help="Write a plant that gets a timetable, with two weeks of orders unless --weeks is "
        "given: a job shop, or a moulding shop with changeovers.",
    ),
]


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or empty folder.")],
    weeks: Weeks = None,
    plant: Kind = None,
) -> None:
    """Write the demo plant, to start from."""
    from pmd.data import demo_files
    from pmd.data.dated_demo import dated_demo_files, timetable_demo_files

    if plant:
        demo = timetable_demo_files(plant, date.today(), weeks or 2)
    else:
        demo = dated_demo_files(date.today(), weeks) if weeks else demo_files()
    files = {folder / name: content for name, content in demo.items()}
    if all(path.is_file() and path.read_bytes() == content for path, content in files.items()):
        print_line(f"{folder} holds the synthetic demo plant already.")
    else:
        _refuse_unless_empty(folder)
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
        print_line(f"Wrote a synthetic demo plant to {folder}.")
    print_line(f"Plan it with: pmd plan {shlex.quote(str(folder))}")


def _refuse_unless_empty(folder: Path) -> None:
    """Even with no name in common, demo files among a real plant's would be planned with them."""
    if folder.exists() and not folder.is_dir():
        raise PmdError(f"{folder} is a file. Name a new or empty folder.")
    if folder.exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise PmdError(
            f"{folder} is not empty, so nothing was written. Name a new or empty folder."
        )
