"""Runs whatever rules are installed, and keeps the alarms' states and their journal."""
