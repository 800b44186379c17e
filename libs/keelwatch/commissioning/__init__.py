"""Bringing a ship into Keelwatch: starting its folder, importing its tables, and checking them."""
