"""The alarms of the list watch: the list itself, and the signs that may come before it."""
