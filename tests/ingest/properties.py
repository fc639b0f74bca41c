"""What the property-based tests of the parsers share."""

from hypothesis import HealthCheck, settings


def quickly(examples=100):
    """The same examples on every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


class AnyTable:
    """A header finder that knows the headers `first` and `second`."""

    table = "table"

    def score(self, row):
        return sum(cell in ("first", "second") for cell in row)

    def is_header(self, row):
        return self.score(row) == 2
