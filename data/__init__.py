"""The synthetic demo plant."""
