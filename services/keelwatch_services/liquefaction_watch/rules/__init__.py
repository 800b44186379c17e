"""The alarms of the list watch: the list itself, the signs that may come before it, and water."""
