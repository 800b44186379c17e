"""Writes the hourly loading log."""
