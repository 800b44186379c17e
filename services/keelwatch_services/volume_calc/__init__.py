"""Turns levels into volumes, masses, rates and times to go."""
