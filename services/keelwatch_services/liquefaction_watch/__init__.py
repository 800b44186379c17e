"""Watches list and rolling against the critical angle of the live condition."""
