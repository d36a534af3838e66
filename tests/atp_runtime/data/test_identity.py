import pytest

from atp_runtime.data.identity import (
    SAFE_APPLICATION_VERSION,
    core_end,
    doubts_about_train,
    identify,
    version_differences,
)
from net.records import replace
from net.vocabulary import End
from tests.maps import identity, plug, vital_data


@pytest.mark.rule("TrainType", "CoreId", "SubSystemId", "SafeApplicationVersion")
def test_the_identity_comes_from_the_plug_the_data_and_the_software():
    own = identify(replace(plug(), cc_train_type=5, cc_core_id=2, cc_ssid=31), vital_data())
    assert (own.train_type, own.core_id, own.sub_system_id) == (5, 2, 31)
    assert own.zc_versions == ((1, 1),)
    assert own.safe_application_version == SAFE_APPLICATION_VERSION


@pytest.mark.rule("CoreId")
@pytest.mark.parametrize(("core_id", "end"), [(1, End.END_1), (2, End.END_2), (0, End.END_2)])
def test_any_core_id_but_the_first_counts_as_end_2(core_id, end):
    assert core_end(identity(core_id)) is end


@pytest.mark.rule("IdenticalVersionOfDualCPU", "TrainKnown", "SafeApplicationVersion")
@pytest.mark.parametrize(
    ("field", "value", "named"),
    [
        ("train_type", 9, "TrainType"),
        ("core_id", 2, "CoreId"),
        ("sub_system_id", 9, "SubSystemId"),
        ("zc_versions", ((1, 2),), "TrackMap"),
        ("settings_version", 9, "ATPsetting"),
        ("safe_application_version", 999, "SafeApplicationVersion"),
    ],
)
def test_each_difference_between_the_cpus_is_named(field, value, named):
    own = identity()
    twin = replace(own, **{field: value})
    (difference,) = version_differences(own, twin)
    assert named in difference
    assert doubts_about_train(own, twin, train_type_id=1) == [difference]


@pytest.mark.rule("TrainKnown")
@pytest.mark.parametrize(
    ("core_id", "train_type_id", "known"),
    [(1, 1, True), (2, 1, True), (0, 1, False), (3, 1, False), (1, 2, False)],
)
def test_the_train_is_known_only_with_its_own_type_and_a_real_end(core_id, train_type_id, known):
    own = identity(core_id)
    assert (not doubts_about_train(own, own, train_type_id)) is known
