"""Who may call the page's server, and what it does to the folder."""

import httpx
import pytest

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
