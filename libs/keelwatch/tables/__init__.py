"""Reading a ship's tables, from files as people really save them.

Start at one of these:

- `reader`: any file as a `Table`, under Keelwatch's column names and in its units.
- `soundings`: a tank's table in a ship folder, ready for the live path.
- `lookup`: one answer straight from a yard's file.

A file passes through these steps in turn:

1. `grid`, `workbook` and `formats` cut it into rows of cells, within `limits`.
2. `layout` tells figures from titles, puts columns under headings, and joins each tank's pages.
3. `conversion` names the columns and converts them, helped by the user's `options`.
4. `tank` or `hull_table` makes `curves` of them, and marks the cells that break their `smoothness`.

Every step reads cells with `figures`, and words with `headings` and `vocabulary`.
"""
