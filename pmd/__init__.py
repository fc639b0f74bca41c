"""pmd tells a make-to-order factory what to build, where and when, and when each order ships.

>>> result = pmd.solve(pmd.load("demo"))
>>> result.promises
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pmd.domain.errors import InputError, Issue, PmdError

__all__ = ["InputError", "Issue", "Plant", "PmdError", "Quote", "Result", "load", "quote", "solve"]

if TYPE_CHECKING:
    from pmd.api import load, quote, solve
    from pmd.domain.plant import Plant
    from pmd.domain.quote import Quote
    from pmd.domain.result import Result
else:
    _MODULE_OF = {
        "load": "api",
        "quote": "api",
        "Quote": "domain.quote",
        "solve": "api",
        "Plant": "domain.plant",
        "Result": "domain.result",
    }

    def __getattr__(name: str) -> object:
        """Import on first use, so that `pmd --help` does not wait for pandas."""
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'pmd' has no attribute {name!r}")
        return getattr(import_module(f"pmd.{_MODULE_OF[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
