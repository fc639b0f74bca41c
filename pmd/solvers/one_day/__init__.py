"""The search for plants of one day and two levels. `solve_one_day` in `solving` leads in."""
