from pmd.service.watch.day_records import DayRecord, DayRecords
from pmd.service.watch.stalls import Stalls
from pmd.service.watch.watcher import Watcher
from tests.service_support import RUSH, TODAY, Clock, write_service


def test_input_that_waits_too_long_is_reported_once_for_each_wait(tmp_path):
    folder = tmp_path / "plant"
    service, clock = write_service(folder), Clock()
    stalls = Stalls(clock)

    def finish():
        files = Watcher.of(service).look([TODAY])[TODAY].files
        DayRecords(folder).write(TODAY, DayRecord(files=files, status="planned"))

    def within(minutes):
        found = []
        for _ in range(minutes):
            found += stalls.new(service)
            clock.now += 60
        return [stall.text for stall in found]

    finish()
    assert within(10) == []
    for name in ("a", "b"):
        (folder / f"orders/{TODAY}_{name}.csv").write_text(RUSH)
        assert within(3) == []
        assert within(10) == [f"orders/{TODAY}_{name}.csv has waited 175 s for a plan."]
        finish()
    folder.rename(tmp_path / "away")
    [text] = within(10)
    assert text.startswith("The folder cannot be read (No such file or directory)")
