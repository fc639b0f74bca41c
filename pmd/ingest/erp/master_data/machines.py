"""Work centres."""

from collections import defaultdict

from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Source
from pmd.ingest.messages import quoted
from pmd.ingest.values.exact import shown


def machine_table(source: Source) -> Output:
    output = Output("machines", source)
    if not source.needs(("machine",)):
        return output
    for record in source.kept(r for r in source.records if r["machine"] and r.head is r):
        efficiency = record["efficiency"]
        if (jobs := record["capacity"]) and jobs != 1:
            efficiency = product(100 if efficiency is None else efficiency, jobs)
            message = (
                f"{quoted(record['machine'])} works on {shown(jobs)} at once, which makes it as "
                "many times faster; its calendar should hold its opening hours"
            )
            source.note(message, record.row)
        output.add(
            record,
            machine=record["machine"],
            group=record["group"],
            efficiency=None if efficiency is None else f"{float(efficiency):.10f}%",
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
