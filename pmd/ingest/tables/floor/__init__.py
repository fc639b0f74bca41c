"""Work under way: open work orders, their progress, and a planner's pins."""
