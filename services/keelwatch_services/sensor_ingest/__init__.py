"""Reads the instruments and the crew's entries, and publishes them as readings."""
