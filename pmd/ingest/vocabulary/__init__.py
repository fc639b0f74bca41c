"""What headers and cells mean, as data."""
