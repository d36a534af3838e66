"""Stand-ins for programs that know only the messages of the first release, in virtual time."""

from contextlib import contextmanager

import pytest

from cpu_emul.cbi.sample import CbiSample
from cpu_emul.node import Node, Outgoing, next_tick_ms
from cpu_emul.runner import host
from cpu_emul.train.node import TrainNode
from cpu_emul.zc.other_trains import OtherTrains
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import decode, encode
from net.messages import desk, field
from net.messages.physical import Occupancy, TrackState
from net.messages.trackside import ScriptedTrain, ZoneStatus
from net.records import replace, values_of
from tests.system.trial import trial_in

NEW_KINDS = {kind.message_type for kind in (*desk.KINDS, *field.KINDS)}


@contextmanager
def trial_without(node, out, **overrides):
    """It notes the types of message that reach that node in `heard`."""
    with trial_in(out, frozenset({node}), **overrides) as trial:
        trial.heard = set()

        def tap(name, frames):
            trial.heard.update(type(decode(each).message) for each in frames if name == node)
            return frames

        trial.crew.tap = tap
        yield trial


@pytest.fixture
def stand_in(monkeypatch):
    """Has a node played by a function from the time to what it sends, twice a second."""
    make_ours = host.make_node

    def install(name, speak):
        class StandIn(Node):
            def step(self, now_ms, frames):
                if now_ms < self.wake_ms:
                    return []
                self.wake_ms = next_tick_ms(now_ms, 500)
                return speak(self, now_ms)

        def make_node(context, *kit):
            return StandIn(context) if context.spec.name == name else make_ours(context, *kit)

        monkeypatch.setattr(host, "make_node", make_node)

    return install


def test_an_outside_cbi_gets_occupancy_and_its_track_state_is_taken_literally(stand_in, tmp_path):
    def speak(node, now_ms):
        node.samples.append(CbiSample(now_ms, (), (), (), (), (), (), (), 0))
        state = TrackState((1,), (2,), (3,), (2,), (), now_ms, undetected_points=((3, True),))
        return [Outgoing("train", encode(address(Equipment.CBI, 1), TRAIN_ADDRESS, state))]

    stand_in("cbi", speak)
    with trial_without("cbi", tmp_path, project="junction") as trial:
        trial.run_for(2000)
        assert Occupancy in trial.heard
        assert trial.heard.isdisjoint(NEW_KINDS)
        lineside = trial.run.latest["train"].surroundings.lineside
        assert values_of(lineside)[:6] == ((1,), (2, 3), (3,), (3,), (3,), (2,))


def test_an_outside_lc_hears_no_orders(stand_in, tmp_path):
    stand_in("lc", lambda *_: [])
    with trial_without("lc", tmp_path) as trial:
        trial.do("set tsr 20km/h from 250m to 450m")
        trial.run_for(3000)
        assert trial.heard
        assert trial.heard.isdisjoint(NEW_KINDS)


def test_the_trains_of_an_outside_zc_occupy_their_blocks_and_the_driver_sees_them(
    stand_in, tmp_path
):
    def speak(node, now_ms):
        ahead = ScriptedTrain((2, 3), ((3, 50_000), (2, 170_000)))  # Its tail is at 30 m.
        status = ZoneStatus(now_ms // 336, (ahead,), None)
        return [
            Outgoing("cbi", encode(address(Equipment.ZC, 1), address(Equipment.CBI, 1), status))
        ]

    stand_in("zc", speak)
    with trial_without("zc", tmp_path) as trial:
        trial.run_until("train.front_m > 5 and train.speed_kmh == 0", patience_ms=30_000)
        assert 20 < trial.read("train.front_m") < 30
        assert trial.run.latest["cbi"].block_clear_signals == (2, 3)
        assert trial.heard.isdisjoint(NEW_KINDS)


@pytest.mark.slow
def test_the_ground_serves_an_outside_train_and_takes_the_orders_itself(tmp_path):
    """Our own train is the stand-in: it says nothing new to a ground that does not read back."""
    with trial_without("train", tmp_path, project="junction", service="loop") as trial:
        trial.do("set tsr 30km/h from 200m to 300m")
        trial.run_until("train.front_m > 170")
        trial.do("restart cbi")
        trial.run_until("train.front_m > 260")
        assert trial.read("train.speed_kmh") < 30
        trial.run_until("train.doors_open_a")
        assert TrackState in trial.heard
        assert trial.heard.isdisjoint(NEW_KINDS)
        assert set(trial.rejected_frames().values()) == {0}
        summary = trial.summary()
        assert (summary.violations, summary.emergency_brakes) == ([], [])


@pytest.mark.slow
@pytest.mark.parametrize("is_zc_blind", [False, True])
def test_scripted_trains_are_played_and_judged_for_an_outside_train(
    monkeypatch, tmp_path, is_zc_blind
):
    def step_as_released(node, now_ms, frames, step=TrainNode.step):
        outgoing = step(node, now_ms, frames)
        node.samples[:] = [replace(each, surroundings=None) for each in node.samples]
        return outgoing

    monkeypatch.setattr(TrainNode, "step", step_as_released)
    if is_zc_blind:
        monkeypatch.setattr(OtherTrains, "limits", lambda *_: [])
    with trial_without("train", tmp_path) as trial:
        trial.do("place train 2 at 130m")
        trial.run_for(30_000)
        blamed = {(each.invariant, each.party) for each in trial.summary().violations}
        assert blamed == ({("authority", "zc"), ("separation", "zc")} if is_zc_blind else set())
        assert is_zc_blind or 60 < trial.read("train.front_m") < 110
