from enum import Enum
from types import NoneType, UnionType
from typing import get_args, get_origin, get_type_hints

from hypothesis import given, settings
from hypothesis import strategies as st

from net.catalogue import KIND_OF_TYPE
from net.loop_hours import LOOP_HOURS
from net.messages import ground, onboard
from tests.atp_runtime.inputs.rig import Rig

NUMBERS = st.sampled_from([-(2**63), -1, 0, 1, 2, 4, 108, 109, LOOP_HOURS + 1105, 2**64 - 1])
SCALARS = {int: NUMBERS, bool: st.booleans(), bytes: st.binary(max_size=3), NoneType: st.none()}
HEARD = [onboard.ViomInputs, onboard.NonVitalRequest, onboard.SyncReport, ground.ZcReport]
HEARD += [ground.LcReport, ground.CbiVariantReport, ground.CcVariantRequest, ground.CiStatus]


def values(hint):
    arguments = get_args(hint)
    if hint in SCALARS:
        return SCALARS[hint]
    if get_origin(hint) is tuple:
        if arguments[-1] is Ellipsis:
            return st.lists(values(arguments[0]), max_size=2).map(tuple)
        return st.tuples(*map(values, arguments))
    if isinstance(hint, UnionType) or arguments:
        return st.one_of(*map(values, arguments))
    if issubclass(hint, Enum):
        return st.sampled_from(hint)
    return st.builds(hint, *map(values, get_type_hints(hint).values()))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.one_of(*map(values, HEARD)), st.integers(1, 2)), max_size=6))
def test_well_typed_nonsense_never_yields_a_place_off_the_map(messages):
    rig = Rig().with_twin()
    for message, number in messages:
        inputs = rig.hear(KIND_OF_TYPE[type(message)].sender, message, number)
        for eoa in filter(None, (inputs.classic_eoa, inputs.without_spacing_eoa)):
            assert 1 <= eoa.block <= 4
        assert set(inputs.tsr_table.by_block) <= {1, 2, 3, 4}
        assert inputs.authorized_zcs <= {1}
