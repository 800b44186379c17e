"""Runs ashore, and keeps each ship's last state and its age. It has no ship, so it is no plugin."""
