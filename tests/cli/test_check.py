from tests.ingest.views import ITEMS
from tests.plants import write_plant


def test_check_shows_how_each_file_was_read(pmd, tmp_path):
    orders = (
        "Orders\nDocument No.;Type;No.;Quantity;Shipment Date;[b]Price\n1;Item;A;5,0;14/3/26;9\n"
    )
    done = pmd("check", write_plant(tmp_path, orders=orders))
    assert done.status == 0
    for words in (
        "UTF-8, semicolons",
        "header in row 2",
        "Business Central",
        'product from "No."',
        '"Type" says which lines are demand',
        'quantity from "Quantity" (decimal comma)',
        'due from "Shipment Date" (day-first)',
        'not read: "[b]Price"',
        "2026-03-02 is ready to plan: 1 open order line,",
    ):
        assert words in done.stdout
    assert not list(tmp_path.glob("*.duckdb*"))


def test_check_refuses_and_skips_as_plan_does(pmd, tmp_path):
    write_plant(tmp_path, orders="order_id,product,quantity\nSO1,A,5\nSO2,Freight,1\n")
    refused = pmd("check", tmp_path)
    assert refused.status == 2
    assert 'orders/2026-03-02.csv, row 3, column product: "Freight"' in refused.stderr
    assert "order_id, product, quantity" in refused.stdout
    skipped = pmd("check", tmp_path, "--skip-bad-orders")
    assert skipped.status == 0
    assert 'skipped a line of order "SO2"' in skipped.stderr


def test_check_shows_conversions_and_what_can_never_be_made(pmd, tmp_path):
    tables = {
        "bom": "parent,component,quantity,unit,Scrap %\nA,W,1,,\nB,wire,5,cm,10\n",
        "routings": "item,step,machine,hours_per_piece\nW,1,M1,2\n",
        "stock": "item,quantity\nwire,9\n",
    }
    done = pmd("check", write_plant(tmp_path, **ITEMS | tables), "--days", "5")
    assert done.status == 0
    for words in (
        "1 cm is 0.01 m",
        '"Scrap %" is added',
        "is in hours",
        "4 items, 1 machine, 5 days.",
    ):
        assert words in done.stdout
    assert '"A" is ordered, and can never be made' in done.stderr


def test_check_shows_how_one_item_was_understood(pmd, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    tables = {
        "items": "item,price,cost,lot_size,unit\nA,25,15,4,\nB,9,3,,\nwire,,,,m\n",
        "bom": "parent,component,quantity,unit\nB,A,1,\nA,wire,50,cm\n",
        "routings": "item,step,machine,seconds_per_piece\nA,10,M1,90\nA,20,M1,30\n",
        "stock": "item,quantity\nwire,99\nA,3\nA,4\n",
        "receipts": "item,date,quantity\nA,2026-03-04,8\n",
    }
    done = pmd("check", write_plant(tmp_path, **ITEMS | tables), "--item", "A")
    shown = " ".join(done.stdout.split())
    for words in (
        "Margin 10 items.csv, row 2 price 25, cost 15",
        "Stock 7 pieces stock.csv, row 3 quantity 3 stock.csv, row 4 quantity 4",
        "0.5 of wire for a piece bom.csv, row 3 quantity 50, unit cm",
        "1.5 min a piece, 6 a lot routings.csv, row 2",
        "8 on 2026-03-04 receipts.csv, row 2",
        "bom.csv: 1 cm is 0.01 m",
    ):
        assert words in shown
    assert done.stderr.count("--timetable") == 1
    assert "--timetable" not in pmd("check", tmp_path, "--timetable").stderr
    assert 'did you mean "wire"' in pmd("check", tmp_path, "--item", "wyre").stderr


def test_check_quotes_an_export_in_its_own_words(pmd, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    tables = {
        "items": "No.,Unit Price,Unit Cost,Routing No.\nA,25,15,R\nB,9,3,\nW,0,1,\n",
        "routings": "Routing No.,Operation No.,No.,Run Time,Run Time Unit\nR,10,M1,0.5,HOURS\n",
    }
    done = pmd("check", write_plant(tmp_path, **ITEMS | tables), "--item", "A")
    for words in (
        "Unit Price 25, Unit Cost 15",
        "30 min a piece",
        "Run Time 0.5, Run Time Unit HOURS",
    ):
        assert words in done.stdout
