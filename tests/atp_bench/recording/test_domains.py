import pytest

from atp_bench.recording.domains import Kind
from atp_bench.recording.layout import SampleLayout, current_layouts
from atp_bench.recording.signals import Signals


def test_every_text_and_list_but_a_diagnosis_has_its_closed_set():
    """A new one takes a line in a table of domains.py, or any word would pass for its value."""
    signals = Signals(current_layouts())
    domains = {name: signals.signal(name).domain for name in signals.matching("*")}
    free = {
        name.rpartition(".")[2]
        for name, domain in domains.items()
        if domain.kind in (Kind.TEXT, Kind.LIST) and domain.names is None
    }
    assert free == {"diagnosis"}


def test_a_later_release_s_signal_is_read_but_not_tested():
    signals = Signals({"zc": SampleLayout(["time_ms", "mood"], [], [], {})})
    signals.update("zc", (0, "calm"))
    assert signals.reader("zc.mood")() == "calm"
    with pytest.raises(ValueError, match="of a later release"):
        signals.signal("zc.mood")
