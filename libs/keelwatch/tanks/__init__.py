"""From a tank's level to its volume, mass and rate."""
