"""Writes the hourly loading log, and keeps the papers of each port call."""
