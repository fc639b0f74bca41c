"""Gathers the commands, and turns their failures into messages and exit statuses."""

import pkgutil
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from pmd.cli import commands
from pmd.cli.console import print_error, print_issues, print_note, tolerate_any_text
from pmd.cli.startup import hurry
from pmd.domain.errors import InputError, PmdError

FAILED, REFUSED, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, by default the process's own, and return its exit status."""
    if arguments is None:
        hurry()
    tolerate_any_text()
    try:
        typer.main.get_command(_app()).main(arguments, prog_name="pmd")
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            print_note("Stopped.")
        return int(stop.code or 0)
    except InputError as error:
        print_issues(error.issues)
        return REFUSED
    except PmdError as error:
        print_error(str(error))
        return FAILED
    except OSError as error:
        print_error(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return FAILED
    except RuntimeError as error:
        if str(error) != "Query interrupted":  # All that DuckDB leaves of a Ctrl-C.
            raise
        print_note("Stopped.")
        return INTERRUPTED
    return 0


def _app() -> typer.Typer:
    # Plain help, because rich's takes longer to import than all the rest.
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_pmd)
    for module in pkgutil.iter_modules(commands.__path__):
        command = getattr(import_module(f"{commands.__name__}.{module.name}"), module.name)
        app.command(short_help=(command.__doc__ or "").partition("\n")[0])(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"pmd {version('pmd')}")
        raise typer.Exit


def _pmd(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Tells a make-to-order factory what to build, and when each order will ship.

    To start: pmd init demo --weeks 2 && pmd plan demo
    """
