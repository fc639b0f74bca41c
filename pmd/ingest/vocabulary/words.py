"""The words of headers and cells."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any


@lru_cache(maxsize=10_000, typed=True)
def fold(text: object) -> str:
    """A header or status without case, spaces and punctuation. `Margin %` is not `Margin`."""
    return re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", str(text)).casefold())


@cache
def data(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text("utf-8"))


@cache
def value_lists() -> dict[str, set[str]]:
    return {
        name: {word if word[0] == "-" else fold(word) or word for word in words.split(", ")}
        for name, words in data("values").items()
        if isinstance(words, str)
    }
