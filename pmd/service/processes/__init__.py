"""The Prefect server, the runner, and their supervision."""
