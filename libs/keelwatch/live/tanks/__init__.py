"""Each tank's volume, mass and rate, from its readings."""
