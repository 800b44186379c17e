"""The scenarios that the demo can play."""
