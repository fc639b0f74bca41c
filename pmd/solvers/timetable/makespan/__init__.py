"""The inner search where all work waits for one shipment, on machines that never close."""
