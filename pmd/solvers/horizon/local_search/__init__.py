"""The compiled inner search. Python calls it only through `entry`."""
