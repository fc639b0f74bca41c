"""Quicker inner searches for plain shops: single lots, on machines that never close."""
