"""What a damage calculation finds: for each case, and for the loading."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from keelwatch import limits
from keelwatch.damage.strength import FloodedStrength
from keelwatch.damage.survival import FINAL, Stage, margin_pct
from keelwatch.stability.criteria import Criterion, Status

Verdict = Literal["survives", "fails", "unknown", "not required"]

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class CaseResult:
    spaces: tuple[str, ...]
    name: str  # the kind of damage, or the case's name in the booklet
    outflow_t: float
    final: Stage
    stages: tuple[Stage, ...]  # the intermediate ones, if asked for and the ship stays afloat
    strength: FloodedStrength | None
    strength_counts: bool  # a tanker's rule does not ask for it
    doubts: tuple[str, ...]

    @cached_property
    def worst_stage(self) -> Stage:
        return min((self.final, *self.stages), key=lambda stage: stage.margin_pct)

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        """Of the worst stage, with the strength if it counts."""
        strength = self.strength.criteria if self.strength and self.strength_counts else ()
        return (*self.worst_stage.criteria, *strength)

    @cached_property
    def governing(self) -> Criterion | None:
        """The criterion with the least margin, or None if the ship is lost."""
        judged = [each for each in self.criteria if each.status != "not assessed"]
        return min(judged, key=margin_pct) if self.worst_stage.rest else None

    @property
    def margin_pct(self) -> float:
        return margin_pct(self.governing) if self.governing else self.worst_stage.margin_pct

    @property
    def survives(self) -> bool | None:
        """Whether every criterion is kept. None if those that could be checked are, and no more."""
        return False if self.margin_pct < 0 else None if self.doubts else True

    @property
    def text(self) -> str:
        """Such as 'Heel when flooded: 26.1°, at most 25.0°'."""
        stage, governing = self.worst_stage, self.governing
        text = governing.text if governing else f"The ship {stage.fate}"
        is_early = stage.number != FINAL and (not governing or governing in stage.criteria)
        return f"{text}, at stage {stage.number} of {FINAL}" if is_early else text

    @property
    def place(self) -> str:
        more = len(self.spaces) - _MOST_NAMED
        return ", ".join(self.spaces[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


@dataclass(frozen=True, eq=False)
class DamageResult:
    rule: str  # its title
    cases: tuple[CaseResult, ...]  # worst first
    doubts: tuple[str, ...]  # with any, the ship can fail, but cannot be said to survive
    exemption: str | None = None  # why the rule does not apply to this loading

    @property
    def worst(self) -> CaseResult | None:
        return self.cases[0] if self.cases else None

    @property
    def failures(self) -> tuple[CaseResult, ...]:
        return tuple(case for case in self.cases if case.survives is False)

    @property
    def verdict(self) -> Verdict:
        if self.exemption:
            return "not required"
        return "fails" if self.failures else "unknown" if self.doubts else "survives"

    @property
    def criterion(self) -> Criterion:
        """The one `damage` criterion: the worst case's margin, in per cent of its limit."""
        row, worst = limits.DAMAGE, self.worst
        status: Status = "not assessed"
        reason = self.exemption or next(iter(self.doubts), None)
        if worst and self.verdict in ("survives", "fails"):
            status, reason = "pass" if self.verdict == "survives" else "fail", worst.text
        value, place = (worst.margin_pct, worst.place) if worst else (None, None)
        return Criterion(
            row.code,
            row.name,
            status,
            value,
            row.value,
            row.unit,
            row.at_least,
            None,
            place,
            reason,
        )
