from functools import cache

import pytest

from benchmarks.plants import make
from pmd.ingest import load_plant


@pytest.fixture(scope="session")
def generated(tmp_path_factory):
    """The synthetic plant of this kind and seed."""

    @cache
    def plant(kind, seed=1):
        folder = tmp_path_factory.mktemp(kind)
        make(kind, seed, folder)
        return load_plant(folder)

    return plant
