"""The alarms about the instruments themselves."""
