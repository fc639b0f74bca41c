"""What each ERP system's exports look like."""
