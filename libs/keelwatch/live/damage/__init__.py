"""Damage stability as the loading changes, and the flooding that an officer marks."""
