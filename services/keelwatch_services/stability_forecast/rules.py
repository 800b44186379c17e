"""The loading's limits, broken now or soon, and whether they can be judged at all."""

from collections.abc import Collection, Iterable, Iterator

from keelwatch.live.latest import Latest
from keelwatch.ship import Ship
from keelwatch.stability.damage_criterion import is_damage
from keelwatch.wording import capitalised
from keelwatch_contracts.alarms import Priority
from keelwatch_contracts.stability import STABILITY, Condition, Criterion, Cure, Forecast, Stability
from keelwatch_runtime.rule import AlarmKind, Finding, Picture, Presence, Rule

LIMIT = AlarmKind(
    "loading-limit",
    Priority.ALARM,
    "A limit of stability, strength, draft, trim, list, a hold or a tank is exceeded now.",
    "Stop cargo and ballast, and call the master. Calculate any correction before you make it. "
    "If GM is below zero, never ballast against the list.",
    on_delay_s=2,
    off_delay_s=20,
)
FORECAST = AlarmKind(
    "loading-limit-forecast",
    Priority.WARNING,
    "At the present rates a limit will be exceeded, or the ship will be outside its tables. For a "
    "limit it sounds again at 15 and at 5 minutes.",
    "Change the order or the rates of cargo and ballast, or stop in time.",
    on_delay_s=15,
    off_delay_s=60,
)
PLAN = AlarmKind(
    "loading-limit-planned",
    Priority.CAUTION,
    "With ballast as it goes now, the plan will exceed a limit or go outside the ship's tables.",
    "Check the plan, and check that the ballast follows it.",
    on_delay_s=60,
    off_delay_s=60,
)
MISMATCH = AlarmKind(
    "draft-mismatch",
    Priority.WARNING,
    "Measured drafts differ from calculated drafts, so the calculation cannot be trusted.",
    "Read the draft marks. Check the entries and the water density, and sound the empty spaces.",
    on_delay_s=60,
    off_delay_s=30,
)
UNKNOWN = AlarmKind(
    "stability-unknown",
    Priority.WARNING,
    "Stability and strength are unknown: a figure is missing, or the ship is outside its tables. "
    "On a ship without holds also: measured list differs from calculated list by more than 5°.",
    "Enter the missing figure. Until then, use the approved loading instrument. If the ship has a "
    "list, stop cargo and ballast, and sound the empty spaces.",
    on_delay_s=30,
    off_delay_s=10,
)
HARBOUR_LIMITS = AlarmKind(
    "harbour-limits-at-sea",
    Priority.WARNING,
    "The ship has been under way for 10 minutes, but the harbour limits are still in use.",
    "Change to the sea limits.",
    on_delay_s=600,
)

# Criteria that fail together share an alarm. Any that is not listed is of stability.
_SUBJECTS = {
    **{code: code for code in ("heel", "shear", "bending", "load-line", "trim")},
    "list": "heel",
    **dict.fromkeys(("draft-fore", "propeller", "visibility"), "drafts"),
    **dict.fromkeys(("under-keel", "port-draft", "masthead"), "port"),
    **dict.fromkeys(("hold-mass", "pair-mass", "least-mass", "tank-top"), "holds"),
    **dict.fromkeys(("fill", "cargo-density", "sloshing"), "tanks"),
}
_ALL_SUBJECTS = ("stability", *dict.fromkeys(_SUBJECTS.values()))
_DEADBANDS = {"%": 0.5, "m": 0.005, "°": 0.2, "m·rad": 0.001}
# A ship is loaded right up to these, and stays there. They clear at the limit itself.
_WORKED_TO = ("holds", "tanks")
_SOUND_AGAIN_S = (900.0, 300.0)
_MOST_SENTENCES = 3
_CURED = {kind.code: kind for kind in (LIMIT, FORECAST, PLAN)}
_SHIP, _TABLES = "ship", "tables"


class Limits(Rule):
    """With an input in doubt a limit's alarm can come, but it cannot go."""

    kinds = (LIMIT, FORECAST, PLAN, MISMATCH, UNKNOWN, HARBOUR_LIMITS)

    def __init__(self, ship: Ship, picture: Picture) -> None:
        super().__init__(ship, picture)
        self._cure: Latest[Cure] = Latest(self.clock.monotonic_s)
        self.on(STABILITY, self._on_stability)

    def each_second(self) -> Iterator[Finding]:
        if self._cure.get() is None:
            yield from self._withdrawn(keep=())

    def _on_stability(self, message: Stability) -> Iterator[Finding]:
        trusted = not (message.problems or message.unexplained_list)
        findings: list[Finding] = []
        if message.now:
            findings += _broken(message.now, message.alarmed_elsewhere, trusted)
            findings += _ahead(FORECAST, message.forecast, trusted, "At these rates")
            findings += _ahead(PLAN, message.plan, trusted, "Along the plan")
        present = [(f.code, f.subject) for f in findings if f.verdict is Presence.PRESENT]
        yield from self._withdrawn(keep=present)
        self._cure.forget()
        if trusted and message.cure and not self._has_list_alarm():
            self._cure.put(message.cure, message.valid_for_s)
            findings = list(_advised(findings, message.cure))
        yield from findings
        if message.settled:
            yield from _inputs(message, has_list_watch=bool(self.ship.particulars.holds))
        under_way = self.signals.under_way
        if message.mode == "sea" or under_way is not None:
            at_sea = message.mode == "harbour" and bool(under_way)
            text = "The ship is under way, but the harbour limits are still in use"
            yield HARBOUR_LIMITS.judge(_SHIP, present=at_sea, gone=True, text=text)

    def _has_list_alarm(self) -> bool:
        """The list watch may know of a shift or a loll that the calculation does not."""
        return any(a.active and a.code.startswith("list-") for a in self.picture.alarms.values())

    def _withdrawn(self, keep: Collection[tuple[str, str]]) -> Iterator[Finding]:
        """An alarm keeps its last words until it clears. A cure must not outlast its message."""
        for key, alarm in list(self.picture.alarms.items()):
            kind = _CURED.get(alarm.code)
            if kind and alarm.active and alarm.advice != kind.advice and key not in keep:
                yield kind.present(alarm.subject, alarm.text, alarm.extent)


def _advised(findings: Iterable[Finding], cure: Cure) -> Iterator[Finding]:
    subjects = {_TABLES if code == _TABLES else _subject_of(code) for code in cure.codes}
    return (f.advising(cure.text) if f.subject in subjects else f for f in findings)


def _subject(criterion: Criterion) -> str:
    return _subject_of(criterion.code)


def _subject_of(code: str) -> str:
    return _SUBJECTS.get(code, "stability")


def _broken(condition: Condition, elsewhere: tuple[str, ...], trusted: bool) -> Iterator[Finding]:
    # Damage has alarms of its own, and a limit curve is here under its own code.
    ours = [c for c in condition.criteria if c.code not in elsewhere and not is_damage(c)]
    for subject in _ALL_SUBJECTS:
        criteria = [each for each in ours if _subject(each) == subject]
        if failed := [each for each in criteria if each.status == "fail"]:
            extent = sum(1 + len(each.also) for each in failed)
            yield LIMIT.present(subject, _joined([each.text for each in failed]), extent=extent)
        else:
            clear = trusted and (subject in _WORKED_TO or all(map(_is_clear, criteria)))
            yield LIMIT.judge(subject, present=False, gone=clear, text="")


def _is_clear(criterion: Criterion) -> bool:
    if criterion.value is None or criterion.limit is None:
        return True  # this ship has no such table
    return abs(criterion.value - criterion.limit) > _DEADBANDS.get(criterion.unit, 0.0)


def _ahead(
    kind: AlarmKind, forecast: Forecast | None, trusted: bool, how: str
) -> Iterator[Finding]:
    """Past the tables' end no breach can be ruled out, so none clears."""
    breaches, blind = (forecast.breaches, forecast.problems) if forecast else ((), ())
    text = f"{how}, the limits cannot be checked: {next(iter(blind), '')}"
    yield kind.judge(_TABLES, present=bool(blind), gone=trusted, text=text)
    for subject in _ALL_SUBJECTS:
        if first := next((b for b in breaches if _subject(b.criterion) == subject), None):
            nearness = 0
            if kind is FORECAST and first.in_s is not None:
                nearness = sum(first.in_s <= again_s for again_s in _SOUND_AGAIN_S)
            yield kind.present(subject, f"{how}: {first.text}", extent=nearness)
        else:
            yield kind.judge(subject, present=False, gone=trusted and not blind, text="")


def _inputs(message: Stability, has_list_watch: bool) -> Iterator[Finding]:
    shares = [abs(c.measured_m - c.calculated_m) / c.tolerance_m for c in message.drafts]
    apart = [check.text for check, share in zip(message.drafts, shares, strict=True) if share > 1]
    others = [problem for problem in message.problems if problem not in apart]
    agree = not others and max(shares, default=0.0) < 0.8
    yield MISMATCH.judge(_SHIP, present=bool(apart), gone=agree, text=_joined(apart))
    if message.unexplained_list and not has_list_watch:
        others.append(message.unexplained_list)
    if others:
        text = f"Stability is unknown. {_joined(others)}"
        yield UNKNOWN.present(_SHIP, text, extent=int(message.now is None))
    else:
        yield UNKNOWN.gone(_SHIP)


def _joined(sentences: list[str]) -> str:
    more = len(sentences) - _MOST_SENTENCES
    text = "; ".join(sentences[:_MOST_SENTENCES]) + (f"; and {more} more" if more > 0 else "")
    return capitalised(text)
