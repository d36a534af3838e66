"""Each action that the interface names parses, and acts on a train under way."""

import pytest

from tests.system.trial import UNDER_WAY, trial_in

pytestmark = pytest.mark.slow

THREATS = ("repeat", "reorder", "insert", "masquerade", "misaddress")
EFFECTS = {
    "kill end1.cpu2": "not end1.cpu2.alive",
    "restart end1.cpu2": "end1.cpu2.vital_time == 2",
    "reboot end1": "end1.cpu1.vital_time == 2 and not end1.ccnv.master",
    "pause end1.cpu1 for 2s": "end1.cpu1.led == 'ERR_WATCHDOG'",
    "delay end1.cpu2 by 30ms": "end1.cpu1.led == 'ERR_SYNCH'",
    "cut zc": "end1.cpu1.last_eoa_report_age_cycles > 20",
    "drop end1.ccnv->end1.viom 100%": "end1.viom.followed_core == 2",
    "delay end1.ccnv->end1.viom by 2s": "end1.viom.rejected_frames > 0",
    "corrupt end1.ccnv->end1.viom 10%": "end1.viom.rejected_frames > 0",
    **{f"{each} end1.ccnv->end1.viom 10%": "end1.viom.rejected_frames > 0" for each in THREATS},
    "flip end1.cpu1.teeth_counter bit 7": "end1.cpu1.teeth_counter != end1.cpu2.teeth_counter",
    "slide 40% for 3s": "end1.cpu1.train_min_speed_mm_s * 0.0036 < 0.9 * train.speed_kmh - 1",
    "drift end1.cpu1 clock by 10%": "end1.cpu1.led == 'ERR_WATCHDOG'",
    "drift end1.cpu1 safe timer by 10%": "'safe timer failed' in end1.cpu1.diagnosis",
}


def time_until(trial, action, effect):
    trial.do(action)
    return trial.run_until(effect, patience_ms=6000)


def test_each_action_has_its_effect(tmp_path):
    with trial_in(tmp_path) as trial:
        trial.run_until(UNDER_WAY)
        for action, effect in EFFECTS.items():
            assert trial.branch(time_until, action, effect) > 0, action
