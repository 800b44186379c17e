"""Bringing a ship into Keelwatch: starting her folder, importing her tables, and checking them."""
