from keelwatch_contracts.base import Message, Reply, Request, Topic

SIGNAL = "custom.h2s"


class Gas(Message):
    valid_for_s: float = 5.0  # after this, the page and the metrics show it as stale
    ppm: float | None  # None is unknown, and never 0


class AskPeak(Message):
    pass


class Peak(Reply):
    ppm: float | None = None


GAS = Topic("gas", Gas)
ASK_PEAK = Request("gas-peak", AskPeak, Peak)
