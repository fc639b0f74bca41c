"""Other programs that have the database open."""

import subprocess
import sys
from contextlib import contextmanager

import duckdb

_CLIENT = """
import duckdb, sys
with duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True") as connection:
    print("open", flush=True)
    for statement in sys.stdin:
        print(connection.execute(statement).fetchall(), flush=True)
"""


class Client:
    def __init__(self, process):
        self.process = process

    def run(self, statement):
        """The rows, as Python prints them."""
        print(statement, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().strip()

    def crash(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def client(database, *, read_only):
    command = [sys.executable, "-c", _CLIENT, database, str(read_only)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout.readline() == "open\n"
        yield Client(process)


def published(database, query="SELECT run_id FROM runs ORDER BY created_at, run_id"):
    """A query's first column, as a client that is not pmd sees it."""
    with duckdb.connect(database, read_only=True) as connection:
        return [row[0] for row in connection.execute(query).fetchall()]


def change(database, statements):
    with duckdb.connect(database) as connection:
        connection.execute(statements)
