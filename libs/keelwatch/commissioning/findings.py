"""What a check finds. Checks go on after a problem, so that all are seen at once."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from keelwatch.errors import InputError
from keelwatch.settings import SettingsError


@dataclass
class Findings:
    errors: list[str] = field(default_factory=list)  # bad input
    failures: list[str] = field(default_factory=list)  # figures that disagree beyond a tolerance
    warnings: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not (self.errors or self.failures)

    def add_errors(self, messages: Iterable[str]) -> None:
        """Several readers may stumble over one fault. It is listed once."""
        for message in messages:
            if not any(message.endswith(known) for known in self.errors[:200]):
                self.errors.append(message)

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add_errors(error.problems if isinstance(error, SettingsError) else [str(error)])


def first_of(errors: Sequence[str]) -> InputError:
    """The one message for standard error, after a report that lists them all."""
    more = len(errors) - 1
    return InputError(errors[0] + (f" ({more} more in the report.)" if more else ""))
