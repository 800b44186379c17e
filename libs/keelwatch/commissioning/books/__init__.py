"""A yard's whole book: each part of it accounted for, and imported as a person has chosen.

    sources = open_sources([Path("yard")])        # slow, so a page keeps them
    choices = Choices()                           # or read_choices(path)
    book = read_book(sources, choices, ship)      # writes nothing
    part = book.parts[0]                          # its cells, what was read, and its outcome
    choices = choices.choose(like=part.like, columns={"H": "sounding m", "Iy": "-"})
    choices = choices.choose(part=part.id, tank="201")
    save_choices(ship.folder / CHOICES_FILE, choices, sources)
    read_book(sources, choices, ship, may_replace=True).write()

After that, `keelwatch ship import SHIP/import.toml SHIP` repeats the same import.

`sources` opens the files, `pieces` finds their tables, `applying` applies the `choices`, and
`whose` gives each its tank. `page_numbers` and `lists` show what the book lacks. `facts` reads what
titles say of a tank, `sides` settles port and starboard, and `datums` checks what figures are
measured from. `joining` puts one table together from several sheets, `proving` tests it, and
`reading` decides the outcome of each of the `parts`. A `memo` spares the work for those that a
choice has not changed.

A refused part stays on record in the ship folder until it is
imported or skipped: a ship for which `unfinished.left_out` lists anything is not whole.
"""
