from pmd.ingest.erp.exports import knowledge
from pmd.ingest.erp.master_data.fields import KINDS


def test_master_data_names_only_known_fields():
    for export in (*knowledge().master_data, knowledge().plain_items):
        assert export.headers.keys() <= KINDS.keys()
        assert not export.filters.keys() & KINDS.keys()
