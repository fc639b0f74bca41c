"""A few of the benchmark's faults, on a real service."""

import sys
from random import Random

import duckdb
import pytest

from tests.prefect_server import copy_of_shared_history

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It limits other processes' files.")


def test_faults_end_in_the_right_plan_and_the_audit_would_see_if_not(tmp_path):
    from benchmarks.faults import process_faults
    from benchmarks.faults.file_faults import slow_writer
    from benchmarks.faults.rig import NAME, Broken
    from benchmarks.faults.rounds import Faults, play, started
    from benchmarks.faults.storage_faults import reading_client, writing_client_killed

    copy_of_shared_history(tmp_path / "prefect/pmd" / NAME)
    with started(tmp_path) as (rig, audit):
        kill_server = process_faults.KILL_SERVER._replace(moments=("storing",))
        faults = Faults([slow_writer], [writing_client_killed], kill_server)
        done = play(rig, audit, faults, Random(1))
        assert (done.broken, len(done.faults)) == (None, 3)
        assert "down" in done.alerts

        kill_run = process_faults.KILL_RUN._replace(moments=("storing",))
        faults = Faults([slow_writer], [reading_client], kill_run)
        done = play(rig, audit, faults, Random(1))
        assert (done.broken, len(done.faults)) == (None, 3)
        assert done.alerts == ["failed"]
        assert [post["event"] for post in rig.posts].count("up") == 1

    with duckdb.connect(rig.plant.database) as connection:
        connection.execute("DELETE FROM schedule_lots WHERE item = 'LEAD'")
    with pytest.raises(Broken, match="schedule_lots"):
        audit.check([])
