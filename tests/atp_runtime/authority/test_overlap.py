import pytest

from net.messages.onboard import NonVitalRequest
from net.records import replace
from tests.atp_runtime.authority.onboard import (
    ENTRY_SIGNAL,
    FIRST,
    FULL_VALIDITY_CYCLES,
    HOME_SIGNAL,
    authorized,
    line,
    radio,
)

pytestmark = pytest.mark.rule("OverlapTimer")


def past_the_first_signal(timer_signal=True, remaining_cycles=10):
    first = replace(ENTRY_SIGNAL, bm_overlap_timer_init=timer_signal)
    second = replace(HOME_SIGNAL, approachable=True)
    onboard = authorized(line(block_1={"signals": (first,)}, block_2={"signals": (second,)}))
    age_cycles = FULL_VALIDITY_CYCLES - remaining_cycles
    onboard.received["cbi_variants"] = radio(FIRST, age_cycles=age_cycles)
    assert not onboard.front_max_to(495_000).overlap_timer_permissive
    onboard.front_max_to(495_001)
    return onboard


def test_a_timer_signal_loads_what_is_left_of_its_validity_and_the_timer_stops_at_zero():
    onboard = past_the_first_signal()
    assert onboard.area.overlap.overlap_timer_cycles == 10
    assert onboard.step(9).overlap_timer_permissive
    assert not onboard.step().overlap_timer_permissive
    onboard.step(3)
    assert onboard.area.overlap.overlap_timer_cycles == 0


def test_another_signal_loads_nothing():
    assert past_the_first_signal(timer_signal=False).area.overlap.overlap_timer_cycles == 0


def test_the_timer_ends_with_the_authority():
    assert not past_the_first_signal().step(hazardous_motion=True).overlap_timer_permissive


@pytest.mark.parametrize("missing", [None, "sendable", "stop", "request", "ccnv", "authority"])
def test_a_stopped_train_releases_the_overlap_when_the_ccnv_asks(missing):
    onboard = past_the_first_signal()
    onboard.select(bm_overlap_releasable_sendable=missing != "sendable")
    onboard.received["request"] = NonVitalRequest(overlap_release=missing != "request")
    onboard.received["ato_control_time_valid"] = missing != "ccnv"
    authority = onboard.step(
        train_filtered_stopped=missing != "stop", hazardous_motion=missing == "authority"
    )
    assert authority.overlap_releasable is (missing is None)
    assert authority.overlap_timer_permissive is (missing not in (None, "authority"))


@pytest.mark.rule("ApproachableSignalOverrun")
def test_while_the_timer_runs_every_overlap_counts_as_established():
    onboard = past_the_first_signal()
    onboard.front_max_to(799_000)
    assert onboard.front_max_to(801_000).approachable_signal_overrun
