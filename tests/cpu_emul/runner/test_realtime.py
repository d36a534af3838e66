import pytest

from cpu_emul.node import NEVER_MS
from cpu_emul.runner import realtime
from cpu_emul.runner.control import Stalled
from cpu_emul.runner.host import StepReport
from cpu_emul.sample import Sample
from net.topology import NODES
from net.transports.transport import Packet


class Rig:
    """A node on a clock of its own that jumps once. Its last step of a cycle gives a sample."""

    inlet, socket = "inlet", "bench"

    def __init__(self, hold_up=(-1, 0, ""), frames_at_ms=(), sender="end1.vpb"):
        """Without frames, which come at these times of each cycle, it is due every 100 ms."""
        self.now_ms = self.busy_ns = self.wakes = 0
        self.wake_ms, self.has_power = NEVER_MS if frames_at_ms else 0, True
        self.arrivals_ms = [cycle + at for cycle in range(0, 2000, 100) for at in frames_at_ms]
        self.sent, self.steps = [], []
        self.jump, self.sender = hold_up, sender

    def send(self, message):
        self.sent += [message] * isinstance(message, Stalled)

    def poll(self, watched, timeout_ms):
        at_ms, length_ms, doing = self.jump
        arrivals_ms = self.arrivals_ms[:1] if self.inlet in dict(watched) else []
        until_ms = max(self.now_ms, min([self.now_ms + timeout_ms, *arrivals_ms]))
        is_held = doing == "held asleep" and self.now_ms <= at_ms < until_ms
        self.now_ms = max(until_ms, is_held * (at_ms + length_ms))
        self.wakes += 1
        return [(self.inlet, 1) for at_ms in arrivals_ms if at_ms <= self.now_ms]

    def drain(self):
        arrived = [at_ms for at_ms in self.arrivals_ms if at_ms <= self.now_ms]
        del self.arrivals_ms[: len(arrived)]
        return [Packet(self.sender, (at_ms,)) for at_ms in arrived]

    def step(self, now_ms, frames):
        at_ms, length_ms, doing = self.jump
        self.steps.append((now_ms, frames))
        if now_ms == at_ms and doing != "held asleep":
            self.now_ms += length_ms
            self.busy_ns += length_ms * 1_000_000 * (doing == "computing")
        if self.wake_ms != NEVER_MS:
            self.wake_ms = now_ms + 100
        is_last = not frames or self.arrivals_ms[0] // 100 > frames[-1] // 100
        return StepReport(self.wake_ms, (), [Sample(now_ms)] * is_last, [])

    def exit_if_orphaned(self):
        if self.now_ms >= 1000:
            raise SystemExit

    def run(self, name, monkeypatch):
        monkeypatch.setattr(realtime.zmq, "zmq_poll", self.poll)
        monkeypatch.setattr(realtime, "elapsed_ms", lambda _: self.now_ms)
        monkeypatch.setattr(realtime.time, "thread_time_ns", lambda: self.busy_ns)
        with pytest.raises(SystemExit):
            realtime.run_in_real_time(NODES[name], self, self, self, epoch_ns=0)
        return self


@pytest.mark.parametrize(
    ("hold_up", "reports"),
    [
        ((200, 190, "held at work"), [Stalled(220, 170)]),
        ((200, 190, "computing"), []),
        ((205, 190, "held asleep"), [Stalled(220, 175)]),
        ((219, 31, "held asleep"), [Stalled(220, 30)]),
        ((219, 30, "held asleep"), []),
        ((265, 190, "held asleep"), [Stalled(280, 175)]),
    ],
)
def test_the_train_reports_a_hold_up_nearly_whole_wherever_it_begins(monkeypatch, hold_up, reports):
    assert Rig(hold_up).run("train", monkeypatch).sent == reports


@pytest.mark.parametrize("frames_at_ms", [(3, 8), (3, 70), (60, 65), (90, 95)])
@pytest.mark.parametrize("begins_ms", range(200, 300, 7))
def test_a_cpu_reports_all_but_20_ms_of_the_time_that_a_frame_waited(
    monkeypatch, frames_at_ms, begins_ms
):
    rig = Rig((begins_ms, 250, "held asleep"), frames_at_ms).run("end1.cpu1", monkeypatch)
    waited_ms = max(now_ms - frames[0] for now_ms, frames in rig.steps)
    (report,) = rig.sent
    assert waited_ms - 20 <= report.length_ms <= 250


def test_a_node_that_has_done_its_part_looks_once_more_in_that_cycle(monkeypatch):
    rig = Rig(frames_at_ms=(3, 8)).run("end1.cpu1", monkeypatch)
    assert rig.wakes - len(rig.steps) == 10


@pytest.mark.parametrize(("node", "sender"), [("zc", "cbi"), ("end1.cpu1", "end1.ccnv")])
def test_frames_on_a_link_that_does_not_wake_wait_for_the_next_step(monkeypatch, node, sender):
    rig = Rig(frames_at_ms=(3, 8), sender=sender)
    rig.wake_ms = 50
    assert rig.run(node, monkeypatch).steps[:2] == [(50, [3, 8]), (150, [103, 108])]


@pytest.mark.parametrize(("node", "sender"), [("end1.ccnv", "zc"), ("end1.vpb", "")])
def test_a_relay_takes_every_frame_at_once_and_any_node_a_stray_one(monkeypatch, node, sender):
    rig = Rig(frames_at_ms=(3, 8), sender=sender)
    assert rig.run(node, monkeypatch).steps[:2] == [(3, [3]), (8, [8])]


def test_frames_do_not_pile_up_at_a_node_that_nothing_wakes(monkeypatch):
    rig = Rig(frames_at_ms=range(0, 100, 2), sender="end1.cpu1").run("end1.vpb", monkeypatch)
    assert {len(frames) for _, frames in rig.steps} == {101}
