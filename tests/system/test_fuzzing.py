"""Seeded bad frames against all fourteen nodes, in the midst of a run."""

from random import Random

import pytest

from atp_bench.scenario.scenario import Departure, Supervision
from net.addresses import address
from net.catalogue import KINDS
from net.frames import encode, read_header
from net.messages import (
    board,
    desk,
    dpram,
    driving,
    field,
    ground,
    onboard,
    physical,
    rbc,
    trackside,
)
from net.topology import NODES
from tests.fuzzing import arbitrary, is_sound, malformed, nonsensical
from tests.system.trial import UNDER_WAY, trial_in

pytestmark = pytest.mark.slow

FAMILIES = (desk, field, board, dpram, driving, ground, onboard, physical, trackside)
MOMENTS = {
    "boot": ((), "time_s >= 0"),
    "under way": ((), UNDER_WAY),
    "block mode": (("driver selects block mode",), "end1.cpu1.end_of_authority_valid"),
    "doors open": ((), "train.doors_open_b"),
}
SEEDS = range(4)


def reach(trial, moment):
    actions, condition = MOMENTS[moment]
    for action in actions:
        trial.do(action)
    if moment != "boot":
        trial.run_until(condition)


def run_tapped(trial, tap, duration_ms):
    trial.crew.tap = tap
    trial.run_for(duration_ms)
    return trial.summary(), trial.rejected_frames()


def adding_malformed_frames(random):
    return lambda node, frames: [
        each
        for frame in frames
        for each in ((malformed(frame, random), frame) if is_sound(frame) else (frame,))
    ]


def spoiling_all_for(victim, random):
    return lambda node, frames: [
        malformed(frame, random) if node == victim and is_sound(frame) else frame
        for frame in frames
    ]


def deafening(victim):
    return lambda node, frames: [] if node == victim else frames


def test_malformed_frames_beside_the_sound_ones_are_counted_and_change_no_output(tmp_path):
    with trial_in(tmp_path) as trial:
        calm, _ = trial.branch(run_tapped, None, 10_000)
        fuzzed, rejected = run_tapped(trial, adding_malformed_frames(Random(1)), 10_000)
    assert (fuzzed.digest, fuzzed.violations) == (calm.digest, [])
    assert fuzzed.distance_m == calm.distance_m > 30
    assert all(rejected.values()), rejected


def test_a_node_that_gets_only_malformed_frames_grants_what_a_deaf_one_does(tmp_path):
    with trial_in(tmp_path) as trial:
        trial.run_until(UNDER_WAY)
        for node in NODES:
            duration_ms = 2500 if node == "lc" else 1000
            deaf, _ = trial.branch(run_tapped, deafening(node), duration_ms)
            fuzzed, _ = trial.branch(run_tapped, spoiling_all_for(node, Random(node)), duration_ms)
            assert (fuzzed.digest, fuzzed.violations) == (deaf.digest, []), node


def suffer_nonsense(trial, family, seed):
    """Gives the kinds that were hit. Both CPUs get the same nonsense, or they would drop it."""
    hit = set()

    def tap(node, frames):
        return [alter(frame, Random(frame + bytes([seed]))) for frame in frames]

    def alter(frame, random):
        if not is_sound(frame) or (kind := read_header(frame).kind) not in family.KINDS:
            return frame
        if random.random() < 0.4:
            return frame
        hit.add(kind)
        return nonsensical(frame, random)

    trial.crew.tap = tap
    trial.run_for(3000 if family in (ground, rbc, trackside) else 1000)
    trial.crew.tap = None
    trial.run_for(500)
    return hit


def suffer_strays(trial, seed):
    """Beside each frame comes one of any kind, from equipment that may send that kind."""

    def stray(frame, random):
        kind = random.choice(KINDS)
        source = address(kind.sender, random.choice((0, 1, 1, 2, 11, 12, 21, 255)))
        return encode(source, read_header(frame).destination, arbitrary(kind.message_type, random))

    trial.crew.tap = lambda node, frames: [
        *frames,
        *(stray(frame, Random(frame + bytes([seed]))) for frame in filter(is_sound, frames)),
    ]
    trial.run_for(1500)


def test_well_typed_nonsense_in_any_kind_of_message_crashes_no_node(tmp_path):
    """Fresh nonsense under good check words may be believed, so the verdict is not judged."""
    hit = set()
    for moment in MOMENTS:
        with trial_in(tmp_path / moment) as trial:
            reach(trial, moment)
            trial.do("place train 2 at 1500m")
            for seed in SEEDS:
                trial.branch(suffer_strays, seed)
                for family in FAMILIES:
                    hit |= trial.branch(suffer_nonsense, family, seed)
    # The first is hit inside a ViomOrder, and the second only with several trains. The others are
    # rare, or for outside programs, so they come only as strays.
    missed = {kind.message_type for kind in KINDS if kind not in hit and kind not in rbc.KINDS}
    assert missed <= {
        onboard.ViomOut,
        trackside.Passages,
        ground.CcVariantReport,
        physical.Occupancy,
        physical.TrackState,
    }


def test_well_typed_nonsense_crashes_no_ground_node_that_serves_two_trains(tmp_path):
    trains = (Departure("from_square"), Departure("from_mill", 0))
    hit = set()
    with trial_in(tmp_path, project="metro", trains=trains) as trial:
        trial.run_until("t2.train.speed_kmh > 10")
        for seed in SEEDS:
            trial.branch(suffer_strays, seed)
            for family in (desk, field, ground, trackside):
                hit |= trial.branch(suffer_nonsense, family, seed)
    assert trackside.Passages in {kind.message_type for kind in hit}


def test_well_typed_nonsense_between_the_rbc_and_the_train_crashes_no_node(tmp_path):
    with trial_in(tmp_path, supervision=Supervision.ETCS) as trial:
        trial.run_until("end1.cpu1.end_of_authority_valid")
        trial.do("rbc stops train at 200m")
        hits = [trial.branch(suffer_nonsense, rbc, seed) for seed in SEEDS]
    assert set().union(*hits) == set(rbc.KINDS)
