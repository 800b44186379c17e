"""The keys of ship.toml that describe a tanker's lines and pumps, for the cargo plan."""

from collections.abc import Collection

from pydantic import Field

from keelwatch.errors import suggest
from keelwatch.settings import Name, Positive, Settings, repeated


class CargoSystem(Settings):
    """A plan names each rate that it had to assume."""

    # Tanks that share a line with no double valve between them, and so carry one grade.
    segregations: tuple[tuple[Name, ...], ...] = ()
    loading_rate_m3_h: Positive | None = None  # the most, into all tanks together
    tank_rate_m3_h: Positive | None = None  # the most, into or out of one tank
    discharge_rate_m3_h: Positive | None = None  # of all cargo pumps together
    stripping_trim_m: float | None = Field(default=None, ge=0, le=15)  # by the stern

    def check_tanks(self, cargo_tanks: Collection[str]) -> None:
        listed = [id for tanks in self.segregations for id in tanks]
        for id in listed:
            if id not in cargo_tanks:
                raise ValueError(
                    f"a segregation has '{id}', which is no cargo tank. {suggest(id, cargo_tanks)}"
                )
        if twice := repeated(listed):
            raise ValueError(f"tank '{twice}' is in two segregations. Keep it in one")
