"""Who may call the page's server, and what it does to the folder."""

import httpx
import pytest

from pmd.ingest import load_plant
from pmd.web import app

DOWN = {
    "kind": "breakdown",
    "machine": "saw",
    "since": "2026-03-02T06:00",
    "until": "2026-03-02T08:00",
}


def upload(client, content=b"item\nA\n", **given):
    return client.put("upload", params={"day": "2026-03-02", **given}, content=content)


@pytest.mark.parametrize("header", [{"origin": "http://other.example"}, {"host": "other.example"}])
def test_another_site_is_refused(client, header):
    assert client.post("plan", json={}, headers=header).status_code == 403
    assert client.get("state").json()["planning"] is None


def test_beyond_loopback_there_must_be_a_password(pmd, serve, tmp_path):
    assert "PMD_PAGE_PASSWORD" in pmd("open", tmp_path, "--host", "0.0.0.0").stderr
    address = serve(tmp_path, "ann:secret")
    tries = None, ("ann", "wrong"), ("ann", "secret")
    codes = [httpx.get(address, auth=auth, trust_env=False).status_code for auth in tries]
    assert codes == [401, 401, 200]


def test_an_upload_has_a_limit_stays_inside_and_keeps_what_it_replaces(client, shop, monkeypatch):
    old = (shop / "items.csv").read_bytes()
    assert upload(client, table="../items", name="x.csv").status_code == 422
    assert upload(client, table="items", name="x.exe").status_code == 422
    assert (
        upload(client, b"[horizon]\ndays = 0", table="settings", name="x.toml").status_code == 422
    )
    assert upload(client, table="items", name="../../x.xlsx").status_code == 200
    assert [path.name for path in shop.parent.rglob("*.xlsx")] == ["items.xlsx"]
    assert [path.read_bytes() for path in shop.rglob("items.csv")] == [old]
    monkeypatch.setattr(app, "MAX_FILE_BYTES", 4)
    assert upload(client, table="items", name="x.csv").status_code == 413


def test_a_file_that_changes_under_a_draft_is_not_overwritten(client, shop):
    draft = client.post("draft", json={"edits": [DOWN]}).json()
    theirs = "machine,from,to\nmill-1,2026-03-03 06:00,2026-03-03 07:00\n"
    (shop / "downtime.csv").write_text(theirs)
    assert client.post("apply", json={"id": draft["id"], "cause": ""}).status_code == 409
    assert (shop / "downtime.csv").read_text() == theirs


def test_a_bad_edit_is_refused_with_its_cause(client, shop):
    answer = client.post("draft", json={"edits": [DOWN | {"until": "2026-03-02T05:00"}]})
    assert (answer.status_code, "is not after its start" in answer.text) == (422, True)
    assert not (shop / "downtime.csv").exists()


def test_a_setting_is_saved_with_the_comments_of_its_file(client, shop):
    client.post("horizon", json={"days": 9})
    assert (shop / "pmd.toml").read_text().startswith("# Ours.\n[horizon]\ndays = 9\n")


@pytest.mark.parametrize(
    "receipts",
    [
        "item,date,quantity,reference\nSteel,2026-02-20,2,P1\n",
        "Order Reference,Expected Arrival,Order Lines/Product,Order Lines/Quantity\n"
        "P1,2026-03-03,[B] Bench,1\n,,[Steel] Bar,2\n",
    ],
)
def test_an_overdue_or_exported_delivery_can_be_put_off(client, shop, receipts):
    (shop / "receipts.csv").write_text(receipts)
    late = {"item": "Steel", "reference": "P1", "expected": "2026-03-03", "arrives": "2026-03-05"}
    answer = client.post("draft", json={"edits": [{"kind": "delivery", **late}]}).json()
    assert set(answer["plan"]["receipts"]["date"]) == {3 * 86400}


def test_a_breakdown_joins_a_list_with_dates_in_a_column_of_their_own(client, shop):
    (shop / "downtime.csv").write_text("machine,date,from,to\nmill-1,2026-03-03,6:00,7:00\n")
    draft = client.post("draft", json={"edits": [DOWN]}).json()
    client.post("apply", json={"id": draft["id"], "cause": ""})
    assert set(load_plant(shop).downtime["name"]) == {"mill-1", "saw"}


def test_a_report_does_not_hide_the_progress_that_an_export_holds(client, shop):
    (shop / "work_orders.csv").write_text(
        "ID,Status,Item To Manufacture,Qty To Manufacture,Operation (Operations),"
        "Completed Qty (Operations)\nJ1,In Process,A,4,1,3\n"
    )
    answer = client.post("progress", json={"work_order": "J1", "step": "2", "quantity": 1})
    assert (answer.status_code, "your ERP's export" in answer.text) == (422, True)
    assert not (shop / "progress.csv").exists()
