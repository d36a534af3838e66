import pytest

from cpu_emul.ccnv.election import Election, fitness_of
from net.messages.driving import Fitness
from net.records import replace
from net.vocabulary import End
from tests.cpu_emul.ccnv.test_ato import STATUS

SOUND = Fitness.SOUND


class Pair:
    def __init__(self):
        self.ends = {end: Election(end) for end in End}
        self.run(30, Fitness.OUT, Fitness.OUT)

    def run(self, cycles, *fitness):
        """A fitness of None is a CCNV that does not run. Returns the masters among the others."""
        alive = {end: each for end, each in zip(End, fitness, strict=True) if each is not None}
        for _ in range(cycles):
            for end, each in alive.items():
                self.ends[end].step(each)
            for end in alive:
                self.ends[end.other].hear(self.ends[end].own)
        return [end for end in alive if self.ends[end].own.master]


@pytest.fixture
def pair():
    pair = Pair()
    assert pair.run(5, SOUND, SOUND) == [End.END_1]
    return pair


@pytest.mark.parametrize("fitness", [None, *(each for each in Fitness if each < SOUND)])
def test_the_standby_takes_over_from_a_silent_or_unfit_master_and_stays(pair, fitness):
    assert pair.run(3, fitness, SOUND) == [End.END_2]
    assert pair.run(50, SOUND, SOUND) == [End.END_2]


def test_a_loss_that_both_suffer_moves_nothing(pair):
    assert pair.run(20, Fitness.BRAKING, Fitness.BRAKING) == [End.END_1]
    assert pair.run(20, SOUND, SOUND) == [End.END_1]


def test_a_rebooted_core_never_takes_over_from_a_sound_one(pair):
    pair.run(5, None, SOUND)
    pair.ends[End.END_1] = Election(End.END_1)
    for fitness in (*Fitness, SOUND, SOUND):
        assert pair.run(1, fitness, SOUND) == [End.END_2]


def test_a_master_gets_30_s_to_find_its_beacons():
    pair = Pair()
    assert pair.run(290, Fitness.DELOCALIZED, SOUND) == [End.END_1]
    assert pair.run(20, Fitness.DELOCALIZED, SOUND) == [End.END_2]


@pytest.mark.parametrize(
    ("guaranteed", "block_mode", "fitness"),
    [(True, False, SOUND), (False, False, Fitness.NO_AUTHORITY), (False, True, SOUND)],
)
def test_an_authority_is_of_no_use_once_the_moral_time_is_out(guaranteed, block_mode, fitness):
    status = replace(STATUS, route_guaranteed=guaranteed, block_mode_used=block_mode)
    assert fitness_of(status) is fitness
