"""Demo ships and scenarios, played over real Modbus and NMEA."""

import keelwatch_compat  # noqa: F401 - released names that have moved
