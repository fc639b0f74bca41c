import subprocess
import sys

from pmd.planning.pipeline import PlanRequest, run_direct
from pmd.service.processes.publisher import publishing
from pmd.store.layout import Store
from tests.service_support import wait_for, write_service

HOLD_OPEN = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1])
connection.execute("CREATE TABLE mine AS SELECT 1")
print(flush=True)
sys.stdin.read()
connection.close()
"""


def test_a_plan_that_had_to_wait_is_published_when_the_client_lets_go(tmp_path):
    database = write_service(tmp_path).database
    run_direct(PlanRequest(tmp_path))
    command = [sys.executable, "-c", HOLD_OPEN, database]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        client.stdout.readline()
        assert not run_direct(PlanRequest(tmp_path)).receipt.published
    with publishing(database, print, seconds=0.01):
        wait_for(lambda: not Store.at(database).waiting())
