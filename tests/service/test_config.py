import datetime as dt

import pytest

from pmd.domain.errors import InputError, PmdError
from pmd.service.config import Service
from pmd.service.watch.reloader import Reloader
from pmd.settings import load_settings
from tests.service_support import SECRET, Clock, settings_text, write_service


@pytest.mark.parametrize("written", ['"5:30"', '"05:30"', "05:30:00"])
def test_a_time_may_be_written_as_people_do(tmp_path, written):
    service = write_service(tmp_path, schedule=f"time = {written}")
    assert service.schedule.time == dt.time(5, 30)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("[schedule]\ntime = 2", 'such as "02:00"'),
        ('[schedule]\ntime = "24:00"', 'such as "02:00"'),
        ('[schedule]\ntimezone = "Asia/Shangai"', "Asia/Shanghai"),
        ('[schedule]\nweekdays = ["monday"]', "'mon'"),
        (f'[alerts]\nwebhook = "chat.example/{SECRET}"', "https://"),
    ],
)
def test_a_bad_setting_is_explained(tmp_path, text, advice):
    (tmp_path / "pmd.toml").write_text(text)
    with pytest.raises(InputError) as refusal:
        load_settings(tmp_path)
    assert advice in str(refusal.value)
    assert SECRET not in str(refusal.value)


def test_runs_get_the_whole_service_through_the_environment(tmp_path, webhook, monkeypatch):
    service = write_service(tmp_path, schedule='time = "03:15"', webhook=webhook)
    for name, value in service.to_environment().items():
        monkeypatch.setenv(name, value)
    assert Service.from_environment() == service
    assert SECRET not in repr(service) + service.model_dump_json()


def test_the_webhook_may_come_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PMD_WEBHOOK", "https://chat.example/hook")
    assert write_service(tmp_path).alerts.webhook.get_secret_value() == "https://chat.example/hook"
    monkeypatch.setenv("PMD_WEBHOOK", SECRET)
    with pytest.raises(PmdError, match="PMD_WEBHOOK should start with"):
        write_service(tmp_path)


def test_folders_of_one_name_are_different_plants(tmp_path):
    first, second = (write_service(tmp_path / site / "My Plant 线束").name for site in "ab")
    assert first != second
    assert first.startswith("my-plant-")


def test_new_settings_count_once_they_stay_and_broken_ones_never(tmp_path):
    service, clock, said = write_service(tmp_path, settle_seconds=3), Clock(), []
    reloader = Reloader(service, said.append, clock)

    def write(text, then_wait):
        (tmp_path / "pmd.toml").write_text(text)
        assert not reloader.is_steady()
        clock.now += then_wait
        return reloader.is_steady()

    assert not write("", then_wait=1)
    assert write("[schedule\n", then_wait=3)
    assert reloader.service == service
    assert len(said) == 1
    assert "pmd.toml: not valid TOML" in said[0]
    assert write(settings_text(schedule='time = "04:00"'), then_wait=3)
    assert reloader.service.schedule.time == dt.time(4)
