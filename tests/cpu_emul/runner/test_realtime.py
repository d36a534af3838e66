from types import SimpleNamespace

import pytest

from cpu_emul.runner import realtime
from cpu_emul.runner.control import Stalled
from cpu_emul.runner.host import StepReport


class Rig:
    """A node that is due every 100 ms, on a clock of its own that jumps once."""

    inlet = socket = None

    def __init__(self, at_ms, length_ms, doing):
        self.now_ms = self.wake_ms = self.busy_ns = 0
        self.sent = []
        self.send = self.sent.append
        self.jump = at_ms, length_ms, doing

    def poll(self, timeout_ms):
        at_ms, length_ms, doing = self.jump
        is_held = doing == "held asleep" and self.now_ms <= at_ms < self.now_ms + timeout_ms
        self.now_ms = max(self.now_ms + timeout_ms, is_held * (at_ms + length_ms))
        return []

    def step(self, now_ms, frames):
        at_ms, length_ms, doing = self.jump
        if now_ms == at_ms:
            self.now_ms += length_ms
            self.busy_ns += length_ms * 1_000_000 * (doing == "computing")
        self.wake_ms = now_ms + 100
        return StepReport(self.wake_ms, (), ())

    def drain(self):
        return []

    def exit_if_orphaned(self):
        if self.now_ms > 1000:
            raise SystemExit


@pytest.mark.parametrize(
    ("hold_up", "reports"),
    [
        ((200, 190, "held at work"), [Stalled(220, 170)]),
        ((200, 190, "computing"), []),
        ((205, 190, "held asleep"), [Stalled(220, 175)]),
        ((219, 31, "held asleep"), [Stalled(220, 30)]),
        ((219, 30, "held asleep"), []),
    ],
)
def test_a_hold_up_is_reported_nearly_whole_wherever_it_begins(monkeypatch, hold_up, reports):
    rig = Rig(*hold_up)
    poller = SimpleNamespace(register=lambda *_: None, poll=rig.poll)
    monkeypatch.setattr(realtime.zmq, "Poller", lambda: poller)
    monkeypatch.setattr(realtime, "elapsed_ms", lambda _: rig.now_ms)
    monkeypatch.setattr(realtime.time, "thread_time_ns", lambda: rig.busy_ns)
    with pytest.raises(SystemExit):
        realtime.run_in_real_time(rig, rig, rig, epoch_ns=0)
    assert rig.sent == reports
