"""Shows the alarms on the ship's own alert panel, over NMEA 0183."""
