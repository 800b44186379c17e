from keelwatch.live.last_refusal import LastRefusal
from tests.support.clock import HandClock


def test_a_refusal_stands_while_the_work_is_off_its_plan_and_goes_when_it_is_back():
    refusal = LastRefusal(clock := HandClock())
    refusal.put("no sequence")
    clock.advance(3600)
    refusal.follow(is_astray=True)
    assert refusal.reason == "no sequence"
    refusal.put("still none")
    refusal.follow(is_astray=False)
    assert refusal.reason is None


def test_the_answer_to_an_officers_order_goes_after_ten_minutes():
    refusal = LastRefusal(clock := HandClock())
    clock.advance(3600)
    refusal.put("too much cargo")
    for seconds, reason in ((599, "too much cargo"), (2, None)):
        clock.advance(seconds)
        refusal.follow(is_astray=False)
        assert refusal.reason == reason
