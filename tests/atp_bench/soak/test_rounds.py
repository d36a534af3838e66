import pytest

from atp_bench.campaign.schedule import KINDS
from atp_bench.offline.build import build_project, find_project
from atp_bench.soak.rounds import HEAL, Rounds


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return build_project(find_project("demo"), tmp_path_factory.mktemp("build"))


def played(rounds, arrivals_s):
    return [
        (time_s, action)
        for time_s in range(600)
        for action in rounds.actions(1000 * time_s, sum(at <= time_s for at in arrivals_s))
    ]


def test_a_round_waits_for_an_arrival_after_the_healing_of_the_one_before(site):
    rounds = Rounds(site, 1, 3000, KINDS)
    actions = played(rounds, [50, 120, 300])
    assert [time_s for time_s, action in actions if action == HEAL] == [135, 385]
    faults_s = [time_s for time_s, action in actions if action != HEAL]
    first, second = (sum(start < at < start + 60 for at in faults_s) for start in (50, 300))
    assert min(first, second) > 10
    assert (rounds.faults, rounds.survived) == (first + second, 1)
    assert rounds.faults == len(faults_s)


def test_a_seed_names_the_faults(site):
    one, again, other = (played(Rounds(site, seed, 3000, KINDS), [50]) for seed in (1, 1, 2))
    assert one == again != other


def test_with_no_kind_of_fault_nothing_is_done(site):
    assert played(Rounds(site, 1, 3000, ()), [50, 300]) == []
