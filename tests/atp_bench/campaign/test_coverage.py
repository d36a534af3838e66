from types import SimpleNamespace

from atp_bench.campaign.coverage import MACHINES, TARGETS, CoreWatch, tally
from atp_bench.recording.layout import current_layouts


def test_the_machines_have_the_states_of_the_vital_software():
    enumerations = current_layouts()["end1.cpu1"].enumerations
    for variable, machine in MACHINES.items():
        assert set(machine).union(*machine.values()) == set(enumerations[variable].values())


def test_each_target_is_counted_by_runs_or_listed_as_never_reached():
    topics = tally([{"faults": ["kill NODE", "cut LINK"]}, {"faults": ["kill NODE"]}])
    assert topics["faults"].reached == {"cut LINK": 1, "kill NODE": 2}
    assert set(topics["faults"].never) == set(TARGETS["faults"]) - {"cut LINK", "kill NODE"}
    assert topics["transitions"].never == TARGETS["transitions"]


def test_a_reboot_is_no_transition():
    values = {"end1.cpu1.emergency_causes": "safe_timer_failed train_not_known"}
    watch = CoreWatch(SimpleNamespace(reader=lambda name: lambda: values.get(name)))
    for state in ("initialized", "initialized", "invalid", None, "not_initialized"):
        values["end2.cpu1.odometer_state"] = state
        watch.look()
    assert watch.transitions == {"odometer_state: initialized -> invalid"}
    assert watch.brake_causes == {"safe_timer_failed", "train_not_known"}
