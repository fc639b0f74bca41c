"""The [release] section: what an ERP's import needs, and a plan does not know."""

from pmd.settings.section import Section


class ReleaseSettings(Section):
    company: str | None = None
    """ERPNext's. Left out, it is that of the exported bills."""
    warehouse: str | None = None
    """ERPNext's, for what is made and bought."""
    supplier: str | None = None
    """For items that name none. Odoo takes no purchase without one."""
