"""Finding the tables in a sheet of cells: first `blocks`, then `pages`, and last `sections`."""
