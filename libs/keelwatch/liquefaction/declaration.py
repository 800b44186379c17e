"""The shipper's cargo declaration, checked by the IMSBC Code's rules for Group A."""

import calendar
import re
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator

from keelwatch.dates import Date
from keelwatch.limits import (
    BAUXITE_MOISTURE,
    BAUXITE_UNDER_1_MM,
    BAUXITE_UNDER_2_5_MM,
    MOISTURE,
    MOISTURE_TEST_AGE,
    TML_OF_FLOW_POINT,
    TML_TEST_AGE,
)
from keelwatch.settings import Format, Name, Settings
from keelwatch.text import parse_number

_ROUNDING_PCT = 0.05  # certificates give one decimal
_USUALLY_GROUP_A = re.compile(
    r"nickel\W*ore|laterit|\bfines\b|concentr|\bconcs?\b|slurry", re.IGNORECASE
)
_BAUXITE = re.compile(r"bauxit|alumini?um\W*ore", re.IGNORECASE)


def _figure(value: object) -> object:
    return parse_number(value.strip().removesuffix("%")) if isinstance(value, str) else value


def _in_percent(value: float) -> float:
    if not 1 <= value < 100:
        raise ValueError(f"{value:g} is not from 1 to 100. Give per cent of the wet mass, as 32.5")
    return value


def _sieved(value: float) -> float:
    if not (value == 0 or 1 <= value <= 100):
        raise ValueError(f"{value:g} is not 0, or from 1 to 100. Give per cent of the mass, as 35")
    return value


def _group(value: object) -> object:
    letters = re.findall(r"\b[ABC]\b", str(value).upper())
    return " and ".join(sorted(letters)) or value


_Percent = Annotated[float, BeforeValidator(_figure), AfterValidator(_in_percent)]
_Sieved = Annotated[float, BeforeValidator(_figure), AfterValidator(_sieved)]


class Declaration(Settings):
    format: Format = 1
    cargo: Name
    group: Annotated[Literal["A", "B", "C", "A and B"], BeforeValidator(_group)]
    moisture_pct: Annotated[float, BeforeValidator(_figure)] | None = None
    tml_pct: _Percent | None = None
    flow_moisture_point_pct: _Percent | None = None
    tml_tested: Date | None = None
    moisture_tested: Date | None = None
    rain_since_test: bool | None = None
    loading: Date | None = None  # the day on which it starts
    under_1_mm_pct: _Sieved | None = None  # of bauxite
    under_2_5_mm_pct: _Sieved | None = None
    drains_freely: bool | None = None  # by a certificate that it will not reach 70 % saturation

    @property
    def limit_pct(self) -> float | None:
        """The TML: as declared, or from the flow moisture point, whichever is lower."""
        flow_pct = self.flow_moisture_point_pct
        limits_pct = (self.tml_pct, flow_pct and round(TML_OF_FLOW_POINT.value * flow_pct, 6))
        return min((each for each in limits_pct if each), default=None)


def refusals(declaration: Declaration, loading: date) -> list[str]:
    """Every reason not to load on that day. What is not stated is a reason too."""
    reasons = []
    if "A" not in declaration.group:
        if _USUALLY_GROUP_A.search(declaration.cargo):
            reasons.append(
                f"'{declaration.cargo}' is declared Group {declaration.group}, but such cargo is "
                "Group A. Ask for a new declaration, with TML and moisture certificates"
            )
        else:
            if _BAUXITE.search(declaration.cargo):
                reasons += _bauxite(declaration)
            if declaration.limit_pct is None:
                return reasons
    return [*reasons, *_moisture(declaration), *_dates(declaration, loading)]


def _bauxite(declaration: Declaration) -> Iterator[str]:
    """Whether it is the coarse or draining kind that alone is Group C, by MSC.462(101)."""
    fine_pct, coarser_pct = declaration.under_1_mm_pct, declaration.under_2_5_mm_pct
    sieves = (BAUXITE_UNDER_1_MM, fine_pct), (BAUXITE_UNDER_2_5_MM, coarser_pct)
    too_fine = [limit.is_broken_by(pct) for limit, pct in sieves if pct is not None]
    moisture_pct = declaration.moisture_pct
    if fine_pct is not None and coarser_pct is not None and fine_pct > coarser_pct:
        yield "more is stated to be under 1 mm than under 2.5 mm. Check the sieve test"
    elif declaration.drains_freely or not all(too_fine):
        return
    elif too_fine:
        found = " and ".join(
            f"{pct:g} % under {size} mm (limit {limit.value:g} %)"
            for (limit, pct), size in zip(sieves, ("1", "2.5"), strict=True)
            if pct is not None
        )
        yield (
            f"bauxite with {found} may liquefy, but is declared Group {declaration.group}. "
            "Ask for a Group A declaration, with TML and moisture certificates"
        )
    elif declaration.limit_pct is None and (doubt := _bauxite_moisture(moisture_pct)):
        yield (
            f"bauxite {doubt} may liquefy, but is declared Group {declaration.group}. Ask for a "
            "sieve test or a drainage certificate, or for TML and moisture certificates"
        )


def _bauxite_moisture(moisture_pct: float | None) -> str | None:
    if moisture_pct is None or moisture_pct < 1:
        return "with no credible moisture content"
    if BAUXITE_MOISTURE.is_broken_by(moisture_pct):
        return f"with {moisture_pct:g} % moisture (limit {BAUXITE_MOISTURE.value:g} %)"
    return None


def _moisture(declaration: Declaration) -> Iterator[str]:
    moisture_pct, limit_pct = declaration.moisture_pct, declaration.limit_pct
    if limit_pct is None:
        yield "no TML is stated. Give tml_pct or flow_moisture_point_pct"
    elif (declaration.tml_pct or 0) > limit_pct + _ROUNDING_PCT + 1e-9:
        yield (
            f"the TML of {declaration.tml_pct:g} % is more than 90 % of the flow moisture point, "
            f"which makes {limit_pct:g} %. Ask for a new certificate"
        )
    if moisture_pct is None:
        yield "no moisture content is stated. Give moisture_pct"
    elif limit_pct is not None and MOISTURE.at(limit_pct).is_broken_by(moisture_pct):
        yield f"moisture of {moisture_pct:g} % is not below the TML of {limit_pct:g} %"
    elif moisture_pct < 1:
        yield f"moisture of {moisture_pct:g} % is not credible. Give per cent, not a fraction"
    if declaration.rain_since_test is None:
        yield "it is not stated whether it has rained since the test. Give rain_since_test"
    elif declaration.rain_since_test:
        yield "it has rained since the moisture test. Ask for a new test"


def _dates(declaration: Declaration, loading: date) -> Iterator[str]:
    tml, moisture = declaration.tml_tested, declaration.moisture_tested
    for name, tested in (("TML", tml), ("moisture", moisture)):
        if tested is None:
            yield f"the {name} test has no date. Give {name.lower()}_tested"
        elif tested > loading:
            yield f"the {name} test is dated {tested}, after loading on {loading}. Check both dates"
    if tml and _months_on(tml, int(TML_TEST_AGE.value)) < loading.timetuple()[:3]:
        yield f"the TML test of {tml} is over six months old on {loading}. Ask for a new test"
    if moisture and MOISTURE_TEST_AGE.is_broken_by(days := (loading - moisture).days):
        yield (
            f"the moisture test of {moisture} is {days} days old on {loading}, and may be at most "
            f"{MOISTURE_TEST_AGE.value}. Ask for a new test"
        )


def _months_on(day: date, months: int) -> tuple[int, int, int]:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1])
