import msgpack
import pytest

from atp_bench.errors import BenchError
from atp_bench.run.node_links import unpack_samples
from cpu_emul.zc.sample import ZcSample


def test_a_sample_may_leave_out_the_last_fields_where_they_have_defaults():
    samples = unpack_samples("zc", [msgpack.packb([336, None, None, [], 2])])
    assert samples == [ZcSample(336, None, None, (), 2, on_sight=(), lapses_at_ms=None)]


@pytest.mark.parametrize("fields", [[336, None, None, []], [336, None, None, [], 2, [], None, 0]])
def test_a_sample_with_too_few_or_too_many_fields_is_refused_with_its_node(fields):
    with pytest.raises(BenchError, match="zc showed the bench a bad sample"):
        unpack_samples("zc", [msgpack.packb(fields)])
