"""What running unattended takes, apart from Prefect: watching, bookkeeping and alerts."""
