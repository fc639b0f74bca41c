"""Work centres."""

from collections import defaultdict

from pmd.ingest.erp.master_data.fields import in_percent
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Source


def machine_table(source: Source) -> Output:
    output = Output("machines", source)
    if not source.needs(("machine",)):
        return output
    heads = [record for record in source.records if record["machine"] and record.head is record]
    if source.columns.child_of("start"):  # Its cells may be repeated for each of its shifts.
        heads = list({record["machine"]: record for record in heads}.values())
    for record in source.kept(heads):
        efficiency = in_percent(record["efficiency"])
        output.add(
            record,
            machine=record["machine"],
            group=record["group"],
            efficiency=efficiency,
            setup_efficiency=efficiency if source.export.efficiency_slows_setups else None,
            parallel_jobs=record["parallel_jobs"] or None,
            setup_minutes=record["setup"],
            cleanup_minutes=record["cleanup"],
        )
    return output


def alternatives_of(source: Source) -> dict[str, list[str]]:
    """They are listed in one cell, with commas, or on rows of their own below the machine's."""
    known = {record["machine"] for record in source.records}
    found: dict[str, list[str]] = defaultdict(list)
    machine = None
    for record in source.records:
        machine = record["machine"] or machine
        if isinstance(cell := record["alternatives"], str) and isinstance(machine, str):
            names = [cell] if cell in known else map(str.strip, cell.split(","))
            found[machine] += [name for name in names if name not in ("", machine, *found[machine])]
    return {machine: names for machine, names in found.items() if names}
