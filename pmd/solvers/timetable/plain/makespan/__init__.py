"""The compiled tabu search, where all work waits for one shipment."""
