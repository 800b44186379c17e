"""Judges every state, and owns the alarms."""
