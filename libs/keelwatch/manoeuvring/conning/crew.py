"""How late the crew is, and which advice it follows, from the rudder angle alone."""

import math

import numpy as np

from keelwatch.manoeuvring.conning.state import Conn, Crew
from keelwatch.manoeuvring.models import SteeringGear
from keelwatch.manoeuvring.motion import Array, Motion, limited, wrapped

_TICK_S, _TICKS = 2.0, 61  # the delays that are tried: up to 2 minutes
_MEMORY_S = 600.0
_LARGEST_CHANGE_RAD = math.radians(4)  # a larger one takes the rudder longer, and blurs the peak
_FEWEST_CHANGES, _LEAST_ANSWER = 4.0, 0.8  # the rudder for each degree of a change of course
_CLOSE_RAD, _PLAIN_RAD = math.radians(6), math.radians(3)
_CLOSE_SHARE = 0.3  # of the error at other delays
_WIDE_RAD, _SOME_RUDDER_RAD = math.radians(10), math.radians(9)
_SOME_SWING_RAD_S = math.radians(6) / 60


class CrewMeter:
    """Every delay is tried at once, against each way of steering.

    A crew that follows the rudder advice repeats it closely, at its own delay. A helmsman does not,
    but moves the rudder at that delay after each change of the course to steer.
    """

    def __init__(self, assumed: Crew, gear: SteeringGear, ships: int = 1) -> None:
        self.crew = Crew(np.full(ships, assumed.delay_s), np.full(ships, assumed.by_rudder))
        self.measured = np.zeros(ships, bool)
        self.unheeded_s = np.zeros(ships)  # for which the ship has not been turned to its course
        self._gear, self._unspent_s = gear, 0.0
        self._last: tuple[Array, Array] | None = None  # the course to steer, and the rudder
        # A row for each ship, and a column for each delay.
        self._advised_rad, self._changes_rad = np.zeros((2, ships, _TICKS))
        self._errors, self._answers, self._asked = np.zeros((3, ships, _TICKS))
        self._changes, self._ticks = np.zeros((2, ships))

    def add(self, conn: Conn, motion: Motion, elapsed_s: float) -> None:
        """`motion` must have a measured rudder angle."""
        turn_rad = wrapped(conn.course_rad.value - motion.heading_rad)
        side = np.sign(turn_rad)
        heeded = (np.abs(turn_rad) < _WIDE_RAD) | (side * motion.rudder_rad > _SOME_RUDDER_RAD)
        swinging = side * motion.yaw_rad_s > _SOME_SWING_RAD_S  # which may be the gyro's noise
        self.unheeded_s = (self.unheeded_s + elapsed_s * np.where(swinging, 0, 1)) * ~heeded
        ticks, self._unspent_s = divmod(self._unspent_s + elapsed_s, _TICK_S)
        for _ in range(int(min(ticks, _TICKS))):
            self._tick(conn, motion.rudder_rad)
        if ticks:
            self._conclude()

    def _tick(self, conn: Conn, rudder_rad: Array) -> None:
        if self._last is None:
            self._advised_rad += rudder_rad[:, None]
        last_course_rad, last_rudder_rad = self._last or (conn.course_rad.value, rudder_rad)
        self._last = conn.course_rad.value, rudder_rad
        advised_rad = self._gear.follow(self._advised_rad[:, 0], conn.rudder_rad.value, _TICK_S)
        change_rad = wrapped(conn.course_rad.value - last_course_rad)
        change_rad = limited(change_rad, -_LARGEST_CHANGE_RAD, _LARGEST_CHANGE_RAD)
        self._advised_rad = np.column_stack([advised_rad, self._advised_rad[:, :-1]])
        self._changes_rad = np.column_stack([change_rad, self._changes_rad[:, :-1]])

        kept = 1 - _TICK_S / _MEMORY_S
        free = np.abs(last_rudder_rad) < 0.9 * self._gear.limit_rad  # hard over, it tells nothing
        changes_rad = self._changes_rad * free[:, None]
        self._errors = (
            kept * self._errors + (rudder_rad[:, None] - self._advised_rad) ** 2 * free[:, None]
        )
        self._answers = kept * self._answers + changes_rad * (rudder_rad - last_rudder_rad)[:, None]
        self._asked = kept * self._asked + changes_rad**2
        self._changes = kept * self._changes + (changes_rad[:, _TICKS // 4] != 0)
        self._ticks = kept * self._ticks + free

    def _conclude(self) -> None:
        """What is not plain leaves the last conclusion standing."""
        errors_rad = np.sqrt(self._errors / np.maximum(self._ticks, 1)[:, None])
        least_rad, usual_rad = errors_rad.min(axis=1), errors_rad.mean(axis=1)
        by_rudder = (least_rad < np.minimum(_CLOSE_RAD, _CLOSE_SHARE * usual_rad)) & (
            (usual_rad > _PLAIN_RAD) & (self._ticks > _TICKS * 0.7)
        )
        # The rudder takes a few ticks to go over. What it was doing just before is no answer.
        moved = self._answers[:, :-3] + self._answers[:, 1:-2] + self._answers[:, 2:-1]
        before = np.pad(moved[:, :-3], ((0, 0), (3, 0)))
        answers = (moved - before / 2) / (self._asked.max(axis=1, keepdims=True) + 1e-9)
        by_course = (answers.max(axis=1) > _LEAST_ANSWER) & (self._changes >= _FEWEST_CHANGES)
        ticks = np.where(by_rudder, errors_rad.argmin(axis=1), answers.argmax(axis=1))
        plain = by_rudder | by_course
        self.measured = self.measured | plain
        self.crew = Crew(
            np.where(plain, ticks * _TICK_S, self.crew.delay_s),
            np.where(plain, by_rudder, self.crew.by_rudder),
        )
