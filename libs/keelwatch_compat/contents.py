"""stability-forecast's own way of collecting doubts, which `Doubt` has replaced."""

from keelwatch.doubts import Doubt, Severity, sentences
from keelwatch.live.stability.holds import HoldContentsTracker
from keelwatch.live.stability.tanks import TankContentsTracker
from keelwatch_contracts.stability import HoldContents, StoredHold, StoredTank, TankContents


class Notes(list[Doubt]):
    def add(self, kind: str, id: str, fault: str) -> None:
        self.append(Doubt(fault, about=(kind, id)))

    def sentences(self) -> list[str]:
        return sentences(self, Severity.UNRELIABLE)


class TankFollower(TankContentsTracker):
    def contents(  # type: ignore[override]
        self,
        id: str,
        entry: StoredTank | None,
        problems: Notes,
        flaws: Notes,
        *,
        supposed: bool,
        rate_m3_h: float | None,
    ) -> TankContents:
        doubts: list[Doubt] = []
        contents = super().contents(id, entry, doubts, supposed=supposed, rate_m3_h=rate_m3_h)
        for doubt in doubts:
            notes = problems if doubt.severity is Severity.UNRELIABLE else flaws
            notes.add("tank", id, doubt.reason)
        return contents


class HoldFollower(HoldContentsTracker):
    def contents(
        self,
        id: str,
        entry: StoredHold | None,
        problems: list[Doubt],
        *,
        supposed: bool,
        rate_t_h: float | None,
    ) -> HoldContents:
        return super().contents(id, entry, problems, supposed=supposed, rate_t_h=rate_t_h)
