"""Compose the configuration and check it."""
