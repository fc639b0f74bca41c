"""What the commands that answer a question print."""

from datetime import date, timedelta


def measure(is_horizon: bool) -> str:
    return "Value" if is_horizon else "Throughput"


def period(first: date, days: int) -> str:
    return f"{first} to {first + timedelta(days - 1)}" if days > 1 else str(first)
