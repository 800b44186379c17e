"""What every service stands on: the bus, the clock, the bases of plugins, and supervision."""

import keelwatch_compat  # noqa: F401 - released names that have moved
