"""Moved to `slack` and `top_up`."""

from pmd.model.one_day.slack import Slack, next_shipment
from pmd.model.one_day.top_up import top_up

Room = Slack
__all__ = ["Room", "next_shipment", "top_up"]
