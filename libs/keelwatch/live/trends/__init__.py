"""Trends: what is recorded, and how it is thinned so that no peak and no gap is lost."""
