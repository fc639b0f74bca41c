import pytest

from pmd.store import open_reader


@pytest.fixture
def query():
    """`query(database, sql)` gives the rows as tuples."""

    def rows(database, sql):
        with open_reader(database) as connection:
            return connection.execute(sql).fetchall()

    return rows
