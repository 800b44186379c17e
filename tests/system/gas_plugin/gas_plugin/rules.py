from pydantic import Field

from gas_plugin.messages import GAS
from keelwatch.settings import Settings
from keelwatch_contracts.alarms import Priority
from keelwatch_runtime.rule import AlarmKind, Rule

GAS_HIGH = AlarmKind(
    "gas-high", Priority.ALARM, "There is hydrogen sulphide in the pump room.", "Leave the room."
)


class GasSettings(Settings):
    limit_ppm: float = Field(default=10, gt=0, le=50, description="Where the alarm comes")


class GasRule(Rule):
    kinds = (GAS_HIGH,)
    settings_model = GasSettings

    def __init__(self, ship, picture):
        super().__init__(ship, picture)
        self.on(GAS, self._on_gas)

    def _on_gas(self, gas):
        if gas.ppm is None:
            return  # with no reading, the alarm stays as it is
        limit_ppm = self.settings.limit_ppm
        yield GAS_HIGH.judge(
            "pump room",
            present=gas.ppm >= limit_ppm,
            gone=gas.ppm < limit_ppm / 2,
            text=f"Gas in the pump room is {gas.ppm:g} ppm (limit {limit_ppm:g} ppm)",
        )
