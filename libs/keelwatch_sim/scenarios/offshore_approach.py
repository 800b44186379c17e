"""The shuttle tanker is brought to a loading point by a crew that follows the advice late."""

import cmath
import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keelwatch.instruments.nmea_framing import format_sentence
from keelwatch.instruments.units import KNOT_M_S
from keelwatch.limits import ARRIVAL_RANGE
from keelwatch.manoeuvring.helm import rudder_wanted_rad
from keelwatch.manoeuvring.models import Mismatch
from keelwatch.manoeuvring.motion import HelmOrder, Weather, compass_deg, vector
from keelwatch.manoeuvring.settings import read_vessel
from keelwatch.manoeuvring.simulation import start_at
from keelwatch.positions import LatLon, displaced
from keelwatch.ship import Ship
from keelwatch_contracts.approach import (
    GUIDANCE,
    START_APPROACH,
    Advice,
    Approach,
    Guidance,
    Hazard,
    Position,
)
from keelwatch_contracts.readings import ENTER_READING, EnterReading
from keelwatch_runtime.bus import Bus
from keelwatch_runtime.clock import Clock
from keelwatch_sim.crew import OPERATOR, ask
from keelwatch_sim.scenario import Scenario

_HOSE_DEG, _HOSE_M = 185.0, 120.0
_WAVES_M, _WEATHER_FROM_DEG = 0.7, 345.0
_WEATHER = Weather(
    current_m_s=vector(1.6 * KNOT_M_S, 189.0),
    wind_m_s=-vector(6.0, _WEATHER_FROM_DEG),
    waves_m=-vector(_WAVES_M, _WEATHER_FROM_DEG),
)
_UNLIKE_HER_MODEL = Mismatch(inertia=1.08, rudder=0.92, resistance=1.1, windage=1.1)


class OffshoreApproach(Scenario):
    ship_name = "demo-shuttle-tanker"
    duration_s, speed, step_s = 3000.0, 45.0, 1.0
    point = LatLon(59.5, 2.0)
    start = (335.0, 1500.0, 340.0, 4 * KNOT_M_S)  # bearing, range, heading and speed
    gyro_fails_s = (300.0, 500.0)
    crew_delay_s = 15.0

    def __init__(self, ship: Ship, tell: Callable[[str], None]) -> None:
        super().__init__(ship, tell)
        vessel = read_vessel(ship)
        self._antenna_m = vessel.antenna_m
        self._model = replace(vessel.model("mmg"), mismatch=_UNLIKE_HER_MODEL)
        self.motion = start_at(self._model, *self.start)
        self.arrival: tuple[float, float] | None = None  # the ship's true heading and ground speed
        self.guidance: Guidance | None = None
        _, _, heading_deg, speed_m_s = self.start
        self._advice = Advice(
            heading_deg=heading_deg, rudder_deg=0, speed_m_s=speed_m_s, engine_speed_m_s=speed_m_s
        )
        self._heard: deque[tuple[float, Advice]] = deque()  # and not yet carried out
        self._told = ""

    async def prepare(self, bus: Bus, clock: Clock) -> None:
        for signal, value in (("sea.wave_height", _WAVES_M), ("sea.wave_from", _WEATHER_FROM_DEG)):
            entry = EnterReading(time=clock.now(), signal=signal, value=value, operator=OPERATOR)
            await ask(bus, ENTER_READING, entry)
        await bus.subscribe(GUIDANCE, self.hear)
        await ask(bus, START_APPROACH, self.approach(clock))

    def approach(self, clock: Clock) -> Approach:
        anchors_m = (250 - 500j, 450 - 250j, 150 - 200j, 50 - 400j)
        return Approach(
            time=clock.now(),
            operator=OPERATOR,
            name="Demo terminal",
            terminal=self._position(-complex(vector(_HOSE_M, _HOSE_DEG))),
            hose_bearing_deg=_HOSE_DEG,
            hose_length_m=_HOSE_M,
            hazards=(
                Hazard(name="Wellhead", points=(self._position(-150 + 450j),), radius_m=100),
                Hazard(name="Anchor ground", points=tuple(map(self._position, anchors_m))),
            ),
        )

    def hear(self, guidance: Guidance) -> None:
        self.guidance = guidance
        # Without advice the helmsman keeps the course by the magnetic compass.
        if self.time_s and guidance.advice:
            self._heard.append((self.time_s, guidance.advice))

    def advance(self) -> None:
        if self.reaches(self.step_s):
            self.tell("Coming up to the loading point, against 1.6 kn of current.")
        for time_s, text in zip(self.gyro_fails_s, ("fails", "is back"), strict=True):
            if self.reaches(time_s):
                self.tell(f"The gyro {text}.")
        self._carry_out()
        advice, model = self._advice, self._model
        heading_rad = np.radians([advice.heading_deg])
        rudder_rad = rudder_wanted_rad(model, self.motion, heading_rad)
        speeds_m_s = np.array([[advice.speed_m_s], [advice.engine_speed_m_s]])
        order = HelmOrder(heading_rad, rudder_rad, speeds_m_s[0], speeds_m_s[1])
        self.motion = model.step(self.motion, order, _WEATHER, self.step_s)
        self._narrate()

    def gauges(self) -> dict[str, float]:
        return {}

    def sentences(self) -> list[bytes]:
        noise, motion = self.random.gauss, self.motion
        ahead, yaw_rad_s = motion.ahead.item(), motion.yaw_rad_s.item()
        water_m_s = complex(motion.surge_m_s.item(), motion.sway_m_s.item())
        ground_m_s = (water_m_s + 1j * yaw_rad_s * self._antenna_m) * ahead + _WEATHER.current_m_s
        antenna_m = motion.position_m.item() + self._antenna_m * ahead
        fix = self._position(antenna_m + complex(noise(0, 0.5), noise(0, 0.5)))
        wind_m_s, wind_rad = cmath.polar(
            water_m_s - complex(np.subtract(_WEATHER.wind_m_s or 0, _WEATHER.current_m_s)) / ahead
        )

        def knots(speed_m_s: float) -> str:
            return f"{speed_m_s / KNOT_M_S + noise(0, 0.03):.2f}"

        def degrees(angle_rad: float, deviation_deg: float) -> str:
            return f"{round(math.degrees(angle_rad) + noise(0, deviation_deg), 1) % 360:.1f}"

        place = (*_angle(fix.latitude_deg, 2, "NS"), *_angle(fix.longitude_deg, 3, "EW"))
        course = knots(abs(ground_m_s)).lstrip("-"), degrees(np.angle(ground_m_s), 0.5)
        fields = [
            ("GPRMC", "", "A", *place, *course, "", "", "", "D"),
            ("VDVBW", knots(water_m_s.real), knots(water_m_s.imag), "A", "", "", "V"),
            ("AGRSA", f"{math.degrees(motion.rudder_rad.item()):.1f}", "A", "", "V"),
            ("WIMWV", degrees(wind_rad, 3), "R", f"{wind_m_s * noise(1, 0.05):.1f}", "M", "A"),
            ("TIROT", f"{math.degrees(yaw_rad_s) * 60 + noise(0, 0.2):.1f}", "A"),
        ]
        if not self.gyro_fails_s[0] <= self.time_s < self.gyro_fails_s[1]:
            fields.append(("HEHDT", degrees(motion.heading_rad.item(), 0.05), "T"))
        return [format_sentence(*each) for each in fields]

    def _carry_out(self) -> None:
        while self._heard and self._heard[0][0] <= self.time_s - self.crew_delay_s:
            last, self._advice = self._advice, self._heard.popleft()[1]
            if self._advice.engine_speed_m_s * last.engine_speed_m_s < 0:
                self.tell(f"{self._advice.engine_order}. Starts left: {self._advice.starts_left}.")

    def _narrate(self) -> None:
        bow_m, ground_m_s = (abs(each.item()) for each in self._model.bow(self.motion, _WEATHER))
        if self.arrival is None and bow_m <= ARRIVAL_RANGE.value:
            self.arrival = compass_deg(self.motion.heading_rad), ground_m_s
            self.tell(
                f"The bow is {bow_m:.0f} m from the point, heading {self.arrival[0]:03.0f}° "
                f"at {ground_m_s / KNOT_M_S:.1f} kn over the ground."
            )
        guidance = self.guidance
        if guidance and guidance.verdict and guidance.verdict != self._told:
            self._told = guidance.verdict
            why = "".join(f": {reason}" for reason in guidance.reasons[:1])
            self.tell(f"{bow_m:.0f} m to go. The master reads {guidance.verdict.upper()}{why}.")

    def _position(self, place_m: complex) -> Position:
        return Position(**displaced(self.point, place_m.imag, place_m.real)._asdict())


def _angle(angle_deg: float, width: int, letters: str) -> tuple[str, str]:
    degrees, parts = divmod(round(abs(angle_deg) * 6_000_000), 6_000_000)
    return f"{degrees:0{width}d}{parts / 100_000:08.5f}", letters[angle_deg < 0]
