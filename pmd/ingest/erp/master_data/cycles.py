"""The pieces that one cycle of an operation makes, which Odoo's versions differ on."""

from collections.abc import Iterator

from pmd.ingest.erp.master_data.documents import Bill, in_own_unit
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.erp.signature import matches
from pmd.ingest.messages import setting
from pmd.ingest.values.exact import Amount

_TYPES_UP_TO_17 = ("Storable Product", "Consumable")


class Cycles:
    def __init__(self, machines: Source | None, items: Items, version: float | None) -> None:
        self._version = version
        self.sizes: dict[str, Amount] = {
            record["machine"]: record["cycle_size"]
            for record in (machines.records if machines else ())
            if record["cycle_size"] and isinstance(record["cycle_size"], Amount)
        }
        self._sizes_by_item = dict(_sizes_by_item(machines, items)) if machines else {}
        types = {str(record["type"]) for record in items.rows}
        self._looks_older = bool(self.sizes) or any(matches(x, _TYPES_UP_TO_17) for x in types)
        self._has_asked = False

    def has_several_pieces(self) -> bool:
        return bool({*self.sizes.values(), *self._sizes_by_item.values()} - {1})

    def pieces(
        self, source: Source, operation: Record, machine: str, item: str, bill: Bill | None
    ) -> Amount | None:
        for key in ((machine, item), (machine, None)):
            if key in self._sizes_by_item:
                return self._sizes_by_item[key]
        since = source.export.cycles_are_for_output_from
        if since is None or machine in self.sizes or not bill or bill.output in (None, 1):
            return self.sizes.get(machine)
        if self._version:
            return bill.output if self._version >= since else None
        if not self._looks_older and not self._has_asked:
            self._has_asked = True
            message = (
                f"is taken to be for one piece, as before Odoo {since}. Since then a Duration is "
                "for the bill's Quantity, and the files do not show their version; set, for "
                f"example, {setting('odoo_version = 19')}"
            )
            source.warn(operation.row, "run", message)
        return None


def _sizes_by_item(
    machines: Source, items: Items
) -> Iterator[tuple[tuple[str, str | None], Amount]]:
    """By machine and item. A row with no item holds for all."""
    if not machines.has("item_cycle_size"):
        return
    machines.check_unapplied(machines.records, "capacity")
    machine = ""
    sound = {record.row for record in machines.kept(machines.records, "capacity")}
    for record in machines.records:
        machine = record["machine"] or machine
        if record.row in sound and (size := record["item_cycle_size"]):
            item = items.code(record["item"])
            yield (machine, item), in_own_unit(machines, items, item or "", size, record, "unit")
