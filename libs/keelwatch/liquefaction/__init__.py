"""Cargo that liquefies: the critical angle before loading, and the list watch at sea."""
