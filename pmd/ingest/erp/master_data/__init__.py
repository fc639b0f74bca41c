"""Master data as ERP systems export it, reshaped into pmd's own tables.

    source (a recognised file, as records) -> items, bills, routings, ... -> output (a grid)

The files in `../systems` say which header holds which field. The modules here say what the fields
mean, whichever system they came from.
"""

from pmd.ingest.erp.master_data.reshaping import MasterExports

__all__ = ["MasterExports"]
