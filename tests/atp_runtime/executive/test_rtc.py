import pytest

from atp_runtime.executive.rtc import RealTimeClock

pytestmark = pytest.mark.rule("RTCtime")


@pytest.mark.parametrize(("cycles", "time_s"), [(9, 1000), (10, 1001), (600, 1060)])
def test_the_clock_gains_a_second_every_ten_cycles(cycles, time_s):
    clock = RealTimeClock(1000)
    for _ in range(cycles):
        clock.step(None)
    assert clock.rtc_time_s == time_s


@pytest.mark.parametrize(("ntp_s", "time_s"), [(997, 997), (998, 1000), (1002, 1000), (1003, 1003)])
def test_the_clock_follows_ntp_only_beyond_the_allowed_error(ntp_s, time_s):
    clock = RealTimeClock(1000)
    clock.step(ntp_s)
    assert clock.rtc_time_s == time_s
