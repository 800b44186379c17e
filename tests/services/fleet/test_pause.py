from keelwatch_runtime.bus import BusError
from keelwatch_runtime.jetstream_api import RefusedError
from keelwatch_services.fleet_uplink.pause import Pause

NO_LEADER = RefusedError({"code": 503, "err_code": 10008})


def test_a_passing_refusal_costs_little_time_and_a_lasting_one_little_airtime():
    pause, tries_s = Pause(), [0.0]
    while tries_s[-1] < 3600:
        tries_s.append(tries_s[-1] + pause.after(NO_LEADER))
    assert tries_s[1] < 1
    assert next(each for each in tries_s if each > 9) < 15  # NATS's longest election is 9 s
    assert len(tries_s) < 140
    assert pause.after(BusError("no link")) < 1
    pause.reset()
    assert pause.after(NO_LEADER) < 1
