"""Advice for one approach, from the navigation instruments."""
