"""All that a damage calculation needs of a ship, read once."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from keelwatch.damage.cases import Case, tanker_cases
from keelwatch.damage.openings import astray_openings
from keelwatch.damage.rules import LEAST_CARGO_DENSITIES_T_M3
from keelwatch.damage.spaces import Subdivision, read_subdivision
from keelwatch.damage.strength import read_flooded_limits
from keelwatch.damage.survival import BULK_CARRIERS, TANKERS, Standard
from keelwatch.errors import check_type
from keelwatch.hull.booklet import hydrostatic_sheet, usual_grid
from keelwatch.hull.immersion import immerse, upright
from keelwatch.hull.mesh import Mesh
from keelwatch.ship import Ship
from keelwatch.ship.subdivision import DamageRule
from keelwatch.stability import Booklet, load_booklet
from keelwatch.stability.damage_criterion import rule_of
from keelwatch.stability.girder_tables import Limits
from keelwatch.stability.loading import SEA_WATER_T_M3

_HULL_MISFIT = 0.02  # of the displacement. Shell plating and appendages make under half of it


@dataclass(frozen=True, eq=False)
class DamageModel:
    booklet: Booklet
    subdivision: Subdivision
    flooded_limits: Limits | None

    @property
    def rule(self) -> DamageRule:
        return rule_of(self.booklet.ship.particulars)

    @property
    def floods_holds(self) -> bool:
        """Whether the ship is judged as a bulk carrier is: hold by hold, with its strength."""
        has_holds = bool(self.booklet.holds)
        return self.rule in LEAST_CARGO_DENSITIES_T_M3 or (self.rule == "none" and has_holds)

    @property
    def standard(self) -> Standard:
        return BULK_CARRIERS if self.floods_holds else TANKERS

    @cached_property
    def deadweight_t(self) -> float:
        """Without a summer draft it is taken at the deck, which can only add damage cases."""
        ship = self.booklet.ship.particulars
        loaded = immerse(self.subdivision.hull, upright(ship.summer_draft_m or ship.depth_m))
        displacement_t = SEA_WATER_T_M3 * float(loaded.volume_m3[0])
        return ship.damage.deadweight_t or displacement_t - self.booklet.lightship.mass_t

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """The approved cases, or else the rule's. Those with a shapeless space are left out."""
        shapeless = set(self.subdivision.shapeless)
        return tuple(case for case in self._wanted if shapeless.isdisjoint(case.spaces))

    @cached_property
    def hull_misfit(self) -> str | None:
        """Says so if the hull is not the one that the hydrostatic table was made for."""
        ship, table = self.booklet.ship.particulars, self.booklet.by_draft
        draft_m = np.minimum(table.curves.highest.min(keepdims=True), ship.summer_draft_m or np.inf)
        printed_t = table.at(draft_m, np.zeros(1))[0][0, 0]
        volume_m3 = immerse(self.subdivision.hull, upright(draft_m)).volume_m3[0]
        found_t = volume_m3 * ship.tables.water_density_t_m3
        if abs(found_t / printed_t - 1) <= _HULL_MISFIT:
            return None
        return (
            f"at {draft_m[0]:.2f} m the hull's shape displaces {found_t:.0f} t, but the "
            f"hydrostatic table gives {printed_t:.0f} t"
        )

    @property
    def doubts(self) -> list[str]:
        """Why no flooding of this ship can be said to be survived."""
        ship = self.booklet.ship.particulars
        has_list = "openings" in ship.model_fields_set
        unlisted = None if has_list else "the ship's data lists no openings, so none is checked"
        astray = (f"opening '{each.id}' is not on the ship" for each in astray_openings(ship))
        disproved = (each.doubt for each in self.booklet.disproofs[:1])
        return [doubt for doubt in (unlisted, self.hull_misfit, *astray, *disproved) if doubt]

    @cached_property
    def case_doubts(self) -> tuple[str, ...]:
        """Why `cases` may lack some that the rule asks for."""
        ship, subdivision = self.booklet.ship.particulars, self.subdivision
        is_generated = not (ship.damage.cases or self.floods_holds or self.rule == "none")
        named = {id for case in self._wanted for id in case.spaces}
        doubts = [] if self._wanted else ["the ship's data gives no space that can flood"]
        if lacking := [id for id in subdivision.shapeless if is_generated or id in named]:
            doubts.append(f"the ship's data has no shape for {', '.join(lacking)}")
        if is_generated and (gaps := subdivision.gaps):
            doubts.append(
                f"{sum(gap.volume_m3 for gap in gaps):.0f} m³ of the hull belongs to no space, so "
                "damage there is not checked"
            )
        return tuple(doubts)

    @cached_property
    def _wanted(self) -> list[Case]:
        ship = self.booklet.ship.particulars
        if approved := ship.damage.cases:
            return [
                Case(tuple(dict.fromkeys(case.spaces)), case.name or f"case {number}")
                for number, case in enumerate(approved, 1)
            ]
        if self.floods_holds:
            holds = sorted(ship.holds, key=lambda hold: -hold.x_fore_m)
            holds = holds[:1] if self.rule == "foremost-hold" else holds
            exempt = ship.damage.exempt_holds
            return [Case((hold.id,), "one hold") for hold in holds if hold.id not in exempt]
        if self.rule == "none" or not self.subdivision.spaces:
            return [Case((id,), "one space") for id in self.subdivision.spaces]
        return tanker_cases(self.subdivision, self.deadweight_t)


def load_damage_model(ship: Ship | Booklet) -> DamageModel:
    """Read the hull and cut the spaces from it. Keep the model: it serves every loading.

    Args:
        ship: With a `hull` and a lightship; or its booklet, if that is loaded already.

    Raises:
        InputError: If either is missing, or a file has a fault.
    """
    check_type("the ship", ship, Ship | Booklet, "Give what load_ship or load_booklet returns.")
    subdivision = read_subdivision(ship.ship if isinstance(ship, Booklet) else ship)
    booklet = ship if isinstance(ship, Booklet) else _booklet(ship, subdivision.hull)
    return DamageModel(booklet, subdivision, read_flooded_limits(booklet))


def _booklet(ship: Ship, hull: Mesh) -> Booklet:
    """The hull stands in for a hydrostatic table that has not been built."""
    particulars = ship.particulars
    if particulars.tables.hydrostatics:
        return load_booklet(ship)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "hydrostatics.csv"
        path.write_text(hydrostatic_sheet(hull, particulars, usual_grid(particulars, hull)).csv())
        tables = particulars.tables.model_copy(update={"hydrostatics": str(path)})
        with_table = replace(ship, particulars=particulars.model_copy(update={"tables": tables}))
        return replace(load_booklet(with_table), ship=ship)
