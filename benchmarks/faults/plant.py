"""A synthetic plant of three levels and three days, whose best plan is known: it ships everything.

The orders fill more than two days, so a plan of fewer days cannot pass for right.
"""

from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

DAYS, MINUTES_A_DAY, MARGIN = 3, 5000, 10
SETTLE_SECONDS = 0.5

_MASTER_DATA = {
    "items.csv": f"item,margin,on_hand\nHARNESS,{MARGIN},0\nLEAD,,0\nWIRE,,1000000\n",
    "bom.csv": "parent,component,quantity\nHARNESS,LEAD,2\nLEAD,WIRE,1.5\n",
    "routings.csv": "item,step,machine,minutes_per_lot\nHARNESS,1,BOARD,1\nLEAD,1,PRESS,0.1\n",
    "calendar.csv": f"machine,day,minutes\n*,Mon-Sun,{MINUTES_A_DAY}\n",
}
_HEADER = "order_id,product,quantity\n"


class Plant:
    def __init__(self, folder: Path, webhook: str) -> None:
        # It is about noon there, so neither midnight nor the nightly run comes by chance.
        zone = ZoneInfo(f"Etc/GMT{datetime.now(UTC).hour - 12:+d}")
        self.folder, self.day = folder, datetime.now(zone).date()
        self.database = folder / "plans.duckdb"
        self.page = folder / "reports" / f"{self.day}.html"
        self.rush_file = folder / "orders" / f"{self.day}_rush.csv"
        self._base, self._rush = {"SO1": 6000, "SO2": 4500}, dict[str, int]()
        settings = (
            f'[horizon]\ndays = {DAYS}\n[schedule]\ntimezone = "{zone.key}"\n'
            f"[replan]\ntime_limit = 1\nsettle_seconds = {SETTLE_SECONDS}\n"
            f'[alerts]\nwebhook = "{webhook}"\n'
        )
        self.rush_file.parent.mkdir(parents=True)
        orders = {f"orders/{self.day}.csv": _as_csv(self._base), "pmd.toml": settings}
        for name, text in (_MASTER_DATA | orders).items():
            (folder / name).write_text(text, "utf-8")

    @property
    def orders(self) -> dict[str, int]:
        return self._base | self._rush

    def take_rush_order(self, units: int) -> str:
        """Returns the rush file's new text, which the caller is to write."""
        self._rush[f"RUSH{len(self._rush) + 1}"] = units
        return _as_csv(self._rush)


def _as_csv(orders: dict[str, int]) -> str:
    return _HEADER + "".join(f"{name},HARNESS,{units}\n" for name, units in orders.items())
