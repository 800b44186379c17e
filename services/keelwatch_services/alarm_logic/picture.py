"""What every rule may look up."""

from keelwatch.ship import Ship
from keelwatch_contracts.base import Message
from keelwatch_contracts.readings import READINGS, Readings
from keelwatch_contracts.tanks import PLAN, TANKS, CargoPlan, TankPlan, Tanks
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.signals import Signals
from keelwatch_runtime.tanks import TankStates


class Picture:
    """The latest readings, tank states and cargo plan. Whatever is stale reads as unknown."""

    topics = (READINGS, TANKS, PLAN)

    def __init__(self, ship: Ship, clock: Clock) -> None:
        self.clock = clock
        self.signals = Signals(clock)
        self.tanks = TankStates(ship, clock)
        # By tank. It is empty when there is no plan, and None while that is not known.
        self.plan: dict[str, TankPlan] | None = None

    def add(self, message: Message) -> None:
        match message:
            case Readings():
                self.signals.add(message)
            case Tanks():
                self.tanks.add(message)
            case CargoPlan():
                self.plan = {tank.tank: tank for tank in message.tanks}
