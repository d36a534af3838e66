from collections import Counter

import msgpack
import pytest

from cpu_emul.cpu import probe
from cpu_emul.cpu.commands import FlipVariable
from tests.atp_runtime.executive.rig import CPU_1, Rig

NAMES = [variable.name for variable in probe.variables()]


def shown(rig, name):
    return msgpack.unpackb(rig.shown(CPU_1).variables)[NAMES.index(name)]


def test_a_name_is_shared_only_by_a_state_and_its_copy_in_a_result():
    uses = Counter((field.name, field.is_state) for field in probe.fields())
    assert [name for (name, _), count in uses.items() if count > 1] == []


def test_no_two_names_differ_only_in_their_unit():
    uses = Counter(map(probe.without_unit, NAMES))
    assert [name for name, count in uses.items() if count > 1] == []


@pytest.mark.parametrize(
    ("name", "short"),
    [
        ("loc_report_speed_kmh", "loc_report_speed"),
        ("loc_report_error_half_m", "loc_report_error"),
        ("viom_vital_inputs_age_cycles_1_a", "viom_vital_inputs_age_1_a"),
    ],
)
def test_a_signal_may_be_named_without_its_unit(name, short):
    assert name in NAMES
    assert probe.without_unit(name) == short


@pytest.mark.rule("VLECpuId", "CoreId", "DeferredTask")
def test_a_cpu_shows_who_it_is_and_where_its_twin_stands():
    rig = Rig().run(1000)
    assert [shown(rig, name) for name in ("vle_cpu_id", "core_id", "other_core_id")] == [1, 1, 2]
    assert shown(rig, "toc_vital_time") == shown(rig, "vital_time") - 1 > 0


@pytest.mark.parametrize("bit", [0, 1, 7])
def test_any_bit_changes_an_enumeration(bit):
    rig = Rig().run(500)
    rig.nodes[CPU_1].obey(500, FlipVariable("other_core_id", bit))
    assert shown(rig.run(100), "other_core_id") == 1


def test_a_variable_that_is_none_has_no_bit_to_flip():
    rig = Rig().run(500)
    rig.nodes[CPU_1].obey(500, FlipVariable("train_head_zc_id", 3))
    assert shown(rig.run(100), "train_head_zc_id") is None
