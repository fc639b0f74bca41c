"""The integer programme of a horizon on HiGHS: whole, or a part at a time."""
