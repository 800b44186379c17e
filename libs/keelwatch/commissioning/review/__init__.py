"""What `keelwatch ship review` does, without its server and its page.

`session` holds the book and the choices, and changes them. `meanings` lists what a column can be,
`pasted` reads tables from the clipboard, `settings_file` edits ship.toml, and `own_tables` makes a
book of a ship that has none. `overview`, `table_view` and `arrangement` say what the page shows.
"""
