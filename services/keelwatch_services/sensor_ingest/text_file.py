"""Finding the new lines of a file that is appended to, rewritten or rotated.

A line is new only if it was written while the file was being watched. Where that is in doubt it is
not read, so that its source goes stale.
"""

import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from keelwatch.instruments.text_lines import LONGEST_LINE_BYTES, Line, LineReader

_WINDOW_BYTES = 8 * LONGEST_LINE_BYTES  # of the file's end
_LINE = re.compile(rb"([^\r\n]+)([\r\n]?)")


class _Contents(NamedTuple):
    stamp: tuple[int, int, int]  # inode, size, and when it was written
    head: bytes  # if the window does not reach it
    start: int
    window: bytes

    @property
    def size(self) -> int:
        return self.start + len(self.window)

    def extends(self, old: "_Contents") -> bool:
        shared = old.size - self.start
        return (
            self.stamp[0] == old.stamp[0]
            and self.size > old.size > 0
            and old.window.endswith(self.window[: max(shared, 0)])
        )

    def lengthens(self, old: "_Contents") -> bool:
        """Whether the last line of what it extends has grown."""
        joint = self.window[max(old.size - self.start - 1, 0) :][:2]
        return not set(joint) & set(b"\r\n")


class FileFollower:
    def __init__(
        self,
        path: Path,
        reader: LineReader,
        whole_lines: bool,
        valid_for_s: float,
        reject: Callable[[str], None],
        pass_over: Callable[[str], None],
    ) -> None:
        self._path, self._reader, self._reject = path, reader, reject
        self._whole_lines, self._valid_for_s = whole_lines, valid_for_s
        self._pass_over = pass_over
        self._known: _Contents | None = None
        self._taken = 0  # how much of it, in bytes
        self._glimpsed: tuple[int, int, int] | None = None
        self._looked_s = self._changed_s = -math.inf

    def is_idle(self, now_s: float) -> bool:
        return now_s - self._changed_s > self._valid_for_s

    def look(self, now_s: Callable[[], float]) -> list[Line]:
        """Each tank's latest line, if it is new since the last look. Raises OSError."""
        contents, old = self._read(), self._known
        was_watched = now_s() - self._looked_s <= self._valid_for_s
        self._looked_s = now_s()
        if old is None or not was_watched:
            self._start_from(contents)
            return []
        if contents.stamp == old.stamp or not contents.window:
            return []
        is_appended = contents.extends(old) and not (self._whole_lines and contents.lengthens(old))
        if contents.stamp != self._glimpsed and (self._whole_lines or not is_appended):
            self._glimpsed = contents.stamp
            return []  # it may be half written
        if not is_appended:
            lines, self._taken = self._rewritten(contents, old), 0
        else:
            if self.is_idle(now_s()):
                self._taken = old.size  # a line that has waited so long for its end is old
            lines = self._lines(contents, self._taken, is_counted=True)
        self._known, self._changed_s = contents, now_s()
        self._taken = self._end_of_lines(contents, self._taken)
        return list({line.tank: line for line in lines}.values())

    def _read(self) -> _Contents:
        with self._path.open("rb") as file:
            status = os.fstat(file.fileno())
            stamp = status.st_ino, status.st_size, status.st_mtime_ns
            if self._known and stamp == self._known.stamp:
                return self._known
            start = max(status.st_size - _WINDOW_BYTES, 0)
            head = file.read(min(start, LONGEST_LINE_BYTES))
            file.seek(start)
            return _Contents(stamp, head, start, file.read(status.st_size - start))

    def _start_from(self, contents: _Contents) -> None:
        """Only its header and its times are noted."""
        for line in self._all_lines(contents):
            self._reader.is_repeat(line)
        self._known, self._taken = contents, contents.size

    def _rewritten(self, contents: _Contents, old: _Contents) -> list[Line]:
        before, lines = self._all_lines(old), self._all_lines(contents, is_counted=True)
        if not self._whole_lines and contents.window[-1:] not in b"\r\n":
            self._reject("the file's last line has no line end, and may be cut short")
        if contents.stamp[2] <= old.stamp[2]:
            return []  # an older file has been put in its place
        if _is_snapshot(lines) and (_is_snapshot(before) or not set(lines) & set(before)):
            return lines
        # A log: what follows the lines that it had is new. With none of those, its age is unknown.
        for count in range(min(len(before), len(lines)), 0, -1):
            if before[-1] == lines[count - 1] and before[-count:] == lines[:count]:
                return lines[count:]
        return []

    def _all_lines(self, contents: _Contents, is_counted: bool = False) -> list[Line]:
        for match in _LINE.finditer(contents.head):
            with suppress(ValueError):
                if match[2] and self._reader.read(match[1]).cells:
                    break  # the header is above
        return self._lines(contents, 0, is_counted)

    def _lines(self, contents: _Contents, first: int, is_counted: bool) -> list[Line]:
        lines = []
        for match in self._matches(contents):
            # The window may begin within a line.
            if contents.start + match.start() >= first and (match.start() or not contents.start):
                try:
                    line = self._reader.read(match[1])
                except ValueError as error:
                    if is_counted:
                        self._reject(str(error))
                    continue
                if line.cells:
                    lines.append(line)
                elif line.unread and is_counted:
                    self._pass_over(line.unread)
        return lines

    def _end_of_lines(self, contents: _Contents, least: int) -> int:
        return max([least, *(contents.start + match.end() for match in self._matches(contents))])

    def _matches(self, contents: _Contents) -> Iterator[re.Match[bytes]]:
        return (each for each in _LINE.finditer(contents.window) if each[2] or self._whole_lines)


def _is_snapshot(lines: list[Line]) -> bool:
    return len({line.tank for line in lines}) == len(lines)
