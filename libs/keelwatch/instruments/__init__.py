"""What instruments say, decoded: signals and units, NMEA 0183, Modbus registers. No I/O."""
