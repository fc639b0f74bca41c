"""Value against order satisfaction."""
