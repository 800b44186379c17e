from gas_plugin.messages import GAS
from keelwatch_runtime.metrics import TopicMetrics, scaled


def _samples(gas, ship):
    yield "gas_ratio", scaled(gas.ppm, 1e-6), "pump room"


METRICS = TopicMetrics(GAS, {"gas_ratio": ("Hydrogen sulphide in the air", "space")}, _samples)
