"""Plants in the item layout, whose files are given as synthetic exports."""

import pytest

from tests.ingest.erp.master_data.plants import PLANT


@pytest.fixture
def read(load):
    return lambda files=None, **tables: load(files, **PLANT | tables)


@pytest.fixture
def refused(faults):
    return lambda files=None, **tables: faults(files, **PLANT | tables)
