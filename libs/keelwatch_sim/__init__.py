"""Demo ships and scenarios, played over real Modbus and NMEA."""
