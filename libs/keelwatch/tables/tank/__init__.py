"""A table understood as a tank's. `reader` makes the `TankTable` of `table`."""
