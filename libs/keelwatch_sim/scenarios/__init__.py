"""The stories that the demo can play."""
