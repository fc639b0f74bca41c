"""What may stand in for a component: a list of alternative items, or a group within a bill."""

from collections import defaultdict

from pmd.ingest.erp.master_data.documents import in_own_unit
from pmd.ingest.erp.master_data.fields import product
from pmd.ingest.erp.master_data.items import Items
from pmd.ingest.erp.master_data.output import Output
from pmd.ingest.erp.master_data.source import Record, Source
from pmd.ingest.messages import counted
from pmd.ingest.values.exact import Amount


def substitute_table(source: Source, items: Items, bills: Output | None) -> Output:
    """An ERP lists alternatives for what it sells too, and may list a pair from both its sides."""
    output = Output("substitutes", source)
    if not source.needs(("component",), ("substitute",)):
        return output
    pairs: dict[tuple[str | None, str | None], Record] = {}
    for record in source.kept(source.records):
        pair = items.code(record["component"]), items.code(record["substitute"])
        for each in (pair, pair[::-1]) if record["two_way"] else (pair,):
            pairs.setdefault(each, record)
    parents, unused = _parents(bills) if bills else None, 0
    for (component, substitute), record in pairs.items():
        own = [None] if parents is None or not component else parents.get(component, [])
        unused += not own
        for parent in own:
            output.add(record, parent=parent, component=component, substitute=substitute)
    if unused:
        source.note(f"{counted(unused, 'pair')} left out: no line of a bill may be replaced so")
    return output


def _parents(bills: Output) -> dict[str, list[str | None]]:
    """By component, those that let it be replaced. None stands for all."""
    allowed: dict[str, dict[str | None, bool]] = defaultdict(dict)
    lines = zip(bills.values("parent"), bills.values("component"), bills.records(), strict=True)
    for parent, component, record in lines:
        allowed[component][parent] = record["replaceable"] is not False
    return {
        component: [None] if all(own.values()) else [x for x in own if own[x]]
        for component, own in allowed.items()
    }


def without_alternatives(
    substitutes: Output, items: Items, parent: str, lines: list[tuple[Record, Amount | None]]
) -> list[tuple[Record, Amount | None]]:
    """Of a group of alternative lines, the one most used stays, and the others may replace it."""
    source, groups = substitutes.source, defaultdict(list)
    for line in lines:
        groups[line[0]["alternative_group"] or line[0].row].append(line)
    kept = []
    for group in groups.values():
        group.sort(key=lambda x: (-(x[0]["probability"] or 0), x[0]["sequence"] or 0))
        (first, needed), *others = group
        kept.append(group[0])
        if others and needed:
            component = items.code(first["component"]) or ""
            needed = in_own_unit(source, items, component, needed, first, "unit")
            for record, quantity in others:
                substitutes.add(
                    record,
                    parent=parent,
                    component=component,
                    substitute=items.code(record["component"]),
                    ratio=quantity and product(quantity, over=needed),
                    unit=record["unit"],
                )
    return kept
