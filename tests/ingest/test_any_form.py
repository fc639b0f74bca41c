"""A table reads back the same in every supported form, and no bytes end in a traceback."""

import csv
import io
from dataclasses import replace
from datetime import date
from decimal import Decimal
from random import Random

import pytest
import xlsxwriter

from pmd.domain.errors import InputError
from pmd.ingest import read_folder, validate
from pmd.ingest.erp.master_data import MasterExports
from pmd.ingest.sheets.sources import sheet_of
from pmd.settings import Settings
from pmd.settings.input import InputSettings
from tests.ingest.views import ORDERS, rows
from tests.plants import DAY, write_plant

COLUMNS = ["order_id", "product", "quantity", "margin", "due", "customer"]
WESTERN = ["Müller, Söhne", 'Café "Nord"', "A;B", "two\nlines"]
CHINESE = ["前门线束", "华东;汽车", "NA"]
ENCODINGS = {
    "utf-8": WESTERN + CHINESE,
    "utf-8-sig": WESTERN + CHINESE,
    "utf-16": WESTERN + CHINESE,
    "gb18030": CHINESE,
    "cp1252": WESTERN,
}
DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y %I:%M %p", "%d.%m.%y", "%d %b %Y", "serial"]
SEPARATORS = [("", "."), (",", "."), ("", ","), (".", ","), (" ", ",")]


@pytest.fixture(scope="module")
def read_orders(tmp_path_factory):
    """The plant with these bytes for its orders. The other files are read once."""
    folder = write_plant(tmp_path_factory.mktemp("plant"))
    raw = read_folder(folder, DAY, Settings())
    others = [sheet for sheet in raw.sheets if sheet.table != "orders"]

    def read(data, skip=False):
        settings = InputSettings(skip_bad_orders=skip)
        (folder / ORDERS).write_bytes(data)
        sheet = sheet_of(folder / ORDERS, ORDERS, "orders", settings, MasterExports(DAY, settings))
        return validate(replace(raw, sheets=[*others, sheet]), Settings(input=settings))

    return read


def random_lines(rng, customers):
    """The first line's margin and date show their column's convention."""
    ids = ["007", "NA", "1E5", "SO 1", "0001", "1.10"]
    return [
        (
            order_id,
            rng.choice("AB"),
            rng.choice([1000, rng.randint(1, 2000), rng.randint(1, 5_000_000)]),
            Decimal(rng.randint(-5000, 2_000_000)) / 1000 if number else Decimal("1234.5"),
            date(2026, rng.randint(1, 12), rng.randint(1, 28) if number else 14),
            rng.choice(customers),
        )
        for number, order_id in enumerate(rng.sample(ids, rng.randint(1, len(ids))))
    ]


def laid_out(lines, rng):
    """With titles, blank rows, surplus columns and a total, in any order of columns."""
    spell = rng.choice([str, str.upper, lambda name: f" {name.replace('_', ' ').title()} "])
    table = [[*map(spell, COLUMNS), "Remark", ""], *([*line, "x", ""] for line in lines)]
    table.insert(rng.randint(1, len(table)), [""] * 8)
    table += [["Total", "", 12345, "", "", "", "", ""]] * rng.randint(0, 1)
    order = rng.sample(range(8), 8)
    return [["Order book"], []] * rng.randint(0, 1) + [[row[at] for at in order] for row in table]


def as_csv(lines, encoding, rng):
    (thousands, mark), date_form = rng.choice(SEPARATORS), rng.choice(DATE_FORMS)
    whole, money = rng.choice(["{:,}", "{:,}.0"]), rng.choice(["{:,f}", "${:,f}", "{:,f} EUR"])
    signs = str.maketrans({",": thousands, ".": mark})
    written = [
        (
            order_id,
            product,
            whole.format(quantity).translate(signs),
            money.format(margin).translate(signs),
            (due - date(1899, 12, 30)).days if date_form == "serial" else due.strftime(date_form),
            customer,
        )
        for order_id, product, quantity, margin, due, customer in lines
    ]
    delimiter, line_end = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
    text = io.StringIO(newline="")
    text.write(f"sep={delimiter}{line_end}" * rng.randint(0, 1))
    quoting = csv.QUOTE_ALL if line_end == "\r" else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    writer.writerows(laid_out(written, rng))
    return text.getvalue().encode(encoding)


def as_workbook(lines, rng):
    options = {"default_date_format": "dd/mm/yy", "in_memory": True}
    with xlsxwriter.Workbook(data := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(laid_out(lines, rng)):
            sheet.write_row(number, 0, row)
    return data.getvalue()


def random_file(rng):
    encoding = rng.choice(list(ENCODINGS))
    lines = random_lines(rng, ENCODINGS[encoding])
    return lines, as_workbook(lines, rng) if rng.random() < 0.2 else as_csv(lines, encoding, rng)


@pytest.mark.parametrize("seed", range(25))
def test_any_form_reads_back_the_same(read_orders, seed):
    lines, data = random_file(Random(seed))
    orders = read_orders(data).orders
    assert rows(orders.assign(due=orders["due"].dt.date), *COLUMNS) == lines


def damaged(data, rng):
    splinters = [
        b'"',
        b",",
        b";",
        b"\n",
        b"\r",
        b"\0",
        b"\xff",
        b"-",
        b"e99",
        b"Total",
        b"#N/A",
        b"",
    ]
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 10, len(data) // 2])
        data = data[:start] + rng.choice([*splinters, rng.randbytes(2)]) + data[end:]
    return data


def test_damaged_files_are_read_or_refused(read_orders):
    rng, refused, tries = Random(0), 0, 50
    for _ in range(tries):
        try:
            plant = read_orders(damaged(random_file(rng)[1], rng), skip=rng.random() < 0.5)
        except InputError as error:
            refused += 1
            assert {issue.file for issue in error.issues} == {ORDERS}
        else:
            assert (plant.orders["quantity"] > 0).all()
            assert plant.orders["product"].isin(["A", "B"]).all()
    assert 0 < refused < tries
