"""What pmd is compared with on a horizon. None of them knows of tiers."""
