"""Reading a document as its reader would: by labels and headings."""


def facts_of(document):
    return {fact.label: fact.value for fact in document.facts}


def rows_of(document, title):
    """The rows of the table whose title starts so, by their first cell, each by its headings."""
    table = next(each for each in document.tables if each.title.startswith(title))
    headings = [column.heading for column in table.columns]
    return {row[0]: dict(zip(headings, row, strict=True)) for row in table.all_rows}
