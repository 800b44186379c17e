"""What `keelwatch ship review` does, without its server and its page.

`session` holds the book and the choices, and changes them. `meanings` lists what a column can be,
and `offers` finds that from the figures. `pasted` reads tables from the clipboard, `settings_file`
edits ship.toml, and `own_tables` makes a book of a ship that has none. `overview`, `table_view` and
`arrangement` say what the page shows.
"""
