"""Loading the hand-checkable plant with some of its files replaced."""

import pytest

from pmd.domain.errors import InputError
from pmd.ingest import load_plant
from tests.ingest.views import ITEMS
from tests.plants import write_plant


@pytest.fixture
def load(tmp_path):
    """`load(orders="...")`, as `write_plant`. `files` holds text or bytes by path."""

    def load_with(files=None, **tables):
        write_plant(tmp_path, **tables)
        for name, content in (files or {}).items():
            path = tmp_path / name
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_plant(tmp_path)

    return load_with


@pytest.fixture
def faults(load):
    """The faults of a plant that must be refused."""

    def faults_with(files=None, **tables):
        with pytest.raises(InputError) as refusal:
            load(files, **tables)
        return [issue for issue in refusal.value.issues if issue.severity == "error"]

    return faults_with


@pytest.fixture
def load_items(load):
    """The same for the plant `ITEMS`, which is in the item layout."""
    return lambda files=None, **tables: load(files, **ITEMS | tables)


@pytest.fixture
def item_faults(faults):
    return lambda files=None, **tables: faults(files, **ITEMS | tables)
