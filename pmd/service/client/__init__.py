"""What the service asks of a Prefect server."""
