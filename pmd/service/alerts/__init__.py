"""Telling people what happened: the log, the webhook, other channels and the floor's page."""
