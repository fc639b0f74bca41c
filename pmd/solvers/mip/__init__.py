"""Linear and integer programmes on HiGHS, whatever they model."""
