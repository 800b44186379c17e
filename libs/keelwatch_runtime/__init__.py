"""What every service stands on: the bus, the clock, plugins, metrics and supervision."""
