"""How a figure is shown. Green is kept for a verdict, and is never the colour of no data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from grafana_foundation_sdk.models import dashboard as model

PLAIN, GOOD, CAUTION, WARNING, ALARM, UNKNOWN = "blue", "green", "yellow", "orange", "red", "purple"
NO_DATA = "No data"
State = tuple[str, str]  # its text and its colour


@dataclass(frozen=True)
class Look:
    unit: str = "none"
    decimals: int = 0
    steps: Mapping[float, str] = field(default_factory=dict)  # the colour from each value up
    below: str = PLAIN
    span: tuple[float, float] | None = None
    states: Mapping[int, State] = field(default_factory=dict)

    @classmethod
    def of_words(cls, words: Mapping[str, State]) -> Self:
        """For the numbers that `queries.coded` gives."""
        return cls(below=UNKNOWN, states=dict(enumerate(words.values(), 1)))

    @classmethod
    def of_flag(cls, off: State, on: State) -> Self:
        return cls(below=UNKNOWN, states={0: off, 1: on})

    def thresholds(self) -> model.ThresholdsConfig:
        steps = [model.Threshold(value, colour) for value, colour in self.steps.items()]
        return model.ThresholdsConfig(
            model.ThresholdsMode.ABSOLUTE, [model.Threshold(None, self.below), *steps]
        )

    def mappings(self, missing: State | None = (NO_DATA, UNKNOWN)) -> list[model.ValueMapping]:
        """Unless it is mapped, Grafana gives a missing value the colour of the lowest."""
        mappings: list[model.ValueMapping] = []
        if self.states:
            results = {str(n): model.ValueMappingResult(*each) for n, each in self.states.items()}
            mappings.append(model.ValueMap(options=results))
        if missing:
            options = model.DashboardSpecialValueMapOptions(
                model.SpecialValueMatch.NULL_AND_NAN, model.ValueMappingResult(*missing)
            )
            mappings.append(model.SpecialValueMap(options=options))
        return mappings


# Grafana's own units change their prefix, and would show a GM of 0.15 m as 150 mm.
METRES, WHOLE_METRES = Look("suffix: m", 2), Look("suffix: m")
TONNES, CUBIC_METRES = Look("suffix: t"), Look("suffix: m³")
FLOW, KILOPASCALS = Look("suffix: m³/h"), Look("suffix: kPa", 1)
DEGREES, SPEED = Look("degree", 1), Look("suffix: kn", 1)
DURATION, NUMBER = Look("dtdhms"), Look()
SHARE = Look("percentunit", span=(0, 1))
FILL = Look("percentunit", 1, {0.95: WARNING, 0.98: ALARM}, span=(0, 1))
OF_LIMIT = Look("percentunit", 0, {0.9: WARNING, 1.0: ALARM}, span=(0, 1.2))
GM = Look("suffix: m", 2, {0.15: PLAIN}, below=ALARM)
FAULTS, ALARMS = Look(steps={1: WARNING}), Look(steps={1: ALARM})
HEALTH = Look.of_flag(("FAULT", ALARM), ("Healthy", GOOD))

QUALITIES = {
    "good": ("Good", PLAIN),
    "degraded": ("Degraded", WARNING),
    "unknown": ("UNKNOWN", UNKNOWN),
}
VERDICTS = {
    "within limits": ("Within limits, as assessed", GOOD),
    "unknown": ("UNKNOWN", UNKNOWN),
    "fails": ("FAILS", ALARM),
}
APPROACH_VERDICTS = {
    "none": ("None under way", PLAIN),
    "go": ("Go", GOOD),
    "caution": ("Caution", WARNING),
    "unknown": ("UNKNOWN", UNKNOWN),
    "no-go": ("NO-GO", ALARM),
}
PRIORITIES = {
    "caution": ("Caution", CAUTION),
    "warning": ("Warning", WARNING),
    "alarm": ("Alarm", ALARM),
    "emergency": ("Emergency", "dark-red"),
}
