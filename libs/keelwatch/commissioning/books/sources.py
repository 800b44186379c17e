"""The files of a book, opened once."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from keelwatch.commissioning.importing import source_files
from keelwatch.errors import InputError
from keelwatch.tables.grid import Progress, Sheet, read_all_sheets

_MOST_OTHER_FILES = 200


@dataclass(frozen=True)
class Source:
    path: Path
    given: Path  # the file itself, or the folder that it was found in
    sheets: tuple[Sheet, ...] = ()
    problem: str | None = None  # why it cannot be read
    is_other: bool = False  # by its name, it is no table

    @property
    def name(self) -> str:
        """The same wherever the book is kept."""
        if self.given == self.path:
            return self.path.name
        return self.path.relative_to(self.given).as_posix()


def open_sources(
    paths: Iterable[Path], encoding: str | None = None, progress: Progress | None = None
) -> list[Source]:
    """Every file that is given, or is in a folder that is given."""
    files, others = [], []
    for given in paths:
        tables = source_files(given)
        files += [(path, given) for path in tables]
        rest = {path for path in given.rglob("[!~.]*") if path.is_file()} - {*tables}
        others += [Source(path, given, is_other=True) for path in sorted(rest)[:_MOST_OTHER_FILES]]
    sources = []
    for number, (path, given) in enumerate(files, 1):
        try:
            sources.append(Source(path, given, tuple(read_all_sheets(path, encoding, progress))))
        except InputError as error:
            sources.append(Source(path, given, problem=str(error)))
        if progress and len(files) > 1:
            progress("Files", number, len(files))
    return [*sources, *others]
