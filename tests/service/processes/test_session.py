import json
import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

from pmd.service.processes.session import STARTING
from tests.plants import write_plant
from tests.prefect_server import copy_of_shared_history
from tests.service_support import UNKNOWN_PRODUCT


def test_runs_started_together_need_no_set_up_and_leave_the_users_prefect_alone(tmp_path):
    good = write_plant(tmp_path / "good")
    bad = write_plant(tmp_path / "bad", orders=UNKNOWN_PRODUCT)
    home = tmp_path / "home"
    own = copy_of_shared_history(home / "pmd/.temporary")
    (home / "prefect.db").touch()
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = f"http://127.0.0.1:{closed.getsockname()[1]}"
        (good / ".pmd").mkdir()
        (good / ".pmd/server-url").write_text(f"{nowhere}/api")  # Left by a killed service.
        environment = {
            **{
                name: value
                for name, value in os.environ.items()
                if not name.startswith("PREFECT_") and not name.lower().endswith("_proxy")
            },
            "PREFECT_HOME": str(home),
            "PREFECT_API_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home}/prefect.db",
            "http_proxy": nowhere,
        }
        planned, refused = (
            subprocess.Popen(
                [sys.executable, "-m", "pmd", "plan", folder, "--solver", "exact", "--json"],
                env=environment,
                cwd=tmp_path,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
            for folder in (good, bad)
        )
        (row, noise), (nothing, causes) = planned.communicate(), refused.communicate()

    assert (planned.returncode, noise) == (0, f"{STARTING}\n")
    assert json.loads(row)["throughput"] == 124
    assert (refused.returncode, nothing) == (2, "")
    assert all(line.startswith("error: orders/") for line in causes.splitlines()[1:])
    with closing(sqlite3.connect(own)) as history:
        query = "SELECT state_name FROM flow_run WHERE instr(parameters, ?) ORDER BY 1"
        assert history.execute(query, [str(tmp_path)]).fetchall() == [("Completed",), ("Failed",)]
    assert sorted(path.name for path in home.iterdir()) == ["pmd", "prefect.db"]
    assert (home / "prefect.db").read_bytes() == b""
