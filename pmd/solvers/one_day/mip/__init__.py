"""The one-day programme on HiGHS: its relaxation, and branch and bound."""
