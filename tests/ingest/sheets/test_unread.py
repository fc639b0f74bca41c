import pytest

from tests.ingest.views import HEADER, remarks, rows, table


def test_unknown_columns_get_one_warning_whose_setting_silences_it(load):
    orders = table(f"{HEADER},Sperre,Blank,Notes,Größe|SO1,A,5,,,call,|SO2,B,5,X,,,2")
    [warning] = remarks(load(orders=orders))
    line = 'orders = ["Sperre", "Größe"]'
    assert f"{line} under [input.ignore]" in warning
    assert not remarks(load(orders=orders, settings=f"[input.ignore]\n{line}"))


def test_an_ignored_column_is_neither_applied_nor_refused(load):
    plant = load(
        bom=table("product,part,quantity,Scrap %,Fixed quantity|A,W,2,10,1|B,W,3,10,1"),
        settings='[input.ignore]\nbom = ["scrap %", "Fixed quantity"]',
    )
    assert rows(plant.bom, "quantity") == [(2,), (3,)]
    assert not remarks(plant)


def test_values_without_a_header_are_told_but_an_index_is_not(load):
    [warning] = remarks(load(parts=table(",part,,lot_size|0,W,7,1")))
    assert "Column 3 has values and no header" in warning


@pytest.mark.parametrize("header", ["On hand kg", "On hand lots", "On hand %"])
def test_a_hint_never_offers_another_unit(load, header):
    [warning] = remarks(load(parts=table(f"part,lot_size,{header}|W,1,30")))
    assert "did you mean" not in warning
