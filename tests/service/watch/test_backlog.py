from datetime import timedelta

import pytest

from pmd.domain.errors import PmdError
from pmd.service.watch.backlog import Backlog
from pmd.service.watch.day_records import DayRecord, DayRecords
from pmd.service.watch.watcher import Watcher
from tests.plants import BY_HAND
from tests.service_support import RUSH, TODAY, Clock, write_day, write_service

YESTERDAY, TOMORROW = TODAY - timedelta(days=1), TODAY + timedelta(days=1)


class Watched:
    def __init__(self, folder):
        self.folder, self.clock, self.said, self.is_replanning = folder, Clock(), [], False
        service = write_service(folder, settle_seconds=3)
        self.backlog = Backlog(service, self.said.append, self.clock)

    def asked_within(self, seconds):
        def remind():
            asked.extend([] if self.is_replanning else ["reminder"])
            return not self.is_replanning

        asked = []
        for _ in range(seconds):
            self.backlog.ask(asked.append, remind)
            self.clock.now += 1
        return asked

    def finish(self, status="planned"):
        files = Watcher(self.folder, 1).look([TODAY])[TODAY].files
        DayRecords(self.folder).write(TODAY, DayRecord(files=files, status=status))

    def drop(self, name="rush"):
        (self.folder / f"orders/{TODAY}_{name}.csv").write_text(RUSH)


@pytest.fixture
def watched(tmp_path):
    return Watched(tmp_path)


def test_files_that_were_there_before_are_asked_for_but_not_those_of_past_days(watched):
    write_day(watched.folder, YESTERDAY)
    write_day(watched.folder, TOMORROW)
    assert watched.asked_within(10)[-1] == [TODAY, TOMORROW]


@pytest.mark.parametrize("status", ["planned", "refused"])
def test_what_was_dealt_with_is_asked_for_only_when_it_changes(watched, status):
    watched.finish(status)
    assert watched.asked_within(100) == []
    watched.drop()
    assert watched.asked_within(10) == [[TODAY]]


def test_a_burst_is_asked_for_once(watched):
    watched.finish()
    for number in range(10):
        watched.drop(number)
        assert watched.asked_within(2) == []
    assert watched.asked_within(10) == [[TODAY]]


def test_a_change_during_a_run_is_asked_for_once_more(watched):
    watched.is_replanning = True
    assert watched.asked_within(100) == [[TODAY]]
    watched.drop()
    assert watched.asked_within(100) == [[TODAY]]


def test_a_lost_event_is_repeated_ever_more_seldom(watched):
    assert [len(watched.asked_within(seconds)) for seconds in (10, 15, 60, 200)] == [1, 1, 1, 0]


def test_an_event_that_could_not_be_sent_is_sent_at_the_next_look(watched):
    def fail(days):
        raise PmdError("No server.")

    with pytest.raises(PmdError):
        for _ in range(10):
            watched.backlog.ask(fail, bool)
            watched.clock.now += 1
    assert watched.asked_within(1) == [[TODAY]]


def test_orders_wait_for_their_capacity_file(watched):
    capacity = watched.folder / f"capacity/{TODAY}.csv"
    capacity.unlink()
    assert watched.asked_within(100) == []
    assert watched.said == [f"{TODAY}: waiting for the capacity file."]
    capacity.write_text(BY_HAND["capacity"])
    assert watched.asked_within(10) == [[TODAY]]


def test_a_calendar_stands_in_for_the_capacity_file(watched):
    (watched.folder / f"capacity/{TODAY}.csv").unlink()
    (watched.folder / "calendar.csv").write_text("machine,day,minutes\n*,Mon-Sun,34\n")
    assert watched.asked_within(10) == [[TODAY]]


def test_a_day_whose_orders_are_removed_is_pointed_out(watched):
    watched.finish()
    watched.asked_within(1)
    (watched.folder / f"orders/{TODAY}.csv").unlink()
    assert watched.asked_within(10) == []
    [remark] = watched.said
    assert remark.startswith(f"{TODAY}: its orders file was removed.")


def test_a_misnamed_file_is_pointed_out(watched):
    (watched.folder / "orders/rush.csv").write_text(RUSH)
    watched.asked_within(10)
    [remark] = watched.said
    assert remark.startswith("orders/rush.csv: not read")


def test_a_share_that_was_away_gives_no_run(watched, tmp_path_factory):
    watched.finish()
    away = watched.folder.rename(tmp_path_factory.mktemp("away") / "plant")
    assert watched.asked_within(10) == []
    away.rename(watched.folder)
    assert watched.asked_within(10) == []
    assert len(watched.said) == 1


def test_a_damaged_record_means_planning_again(watched):
    watched.finish()
    (watched.folder / f".pmd/days/{TODAY}.json").write_text('{"files"')
    assert watched.asked_within(10) == [[TODAY]]


@pytest.mark.parametrize("name", ["downtime.csv", "pins.csv", f"progress/{TODAY}.csv"])
def test_news_from_the_floor_is_asked_for(watched, name):
    watched.asked_within(5)
    watched.finish()
    (watched.folder / name).parent.mkdir(exist_ok=True)
    (watched.folder / name).write_text("header\n")
    assert watched.asked_within(6) == [[TODAY]]
