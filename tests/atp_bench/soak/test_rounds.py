import pytest

from atp_bench.campaign.schedule import KINDS
from atp_bench.offline.build import build_project, find_project
from atp_bench.soak.rounds import HEAL, Rounds
from cpu_emul.layout import Duty
from net.records import replace


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return build_project(find_project("demo"), tmp_path_factory.mktemp("build"))


def played(rounds, *arrivals_s):
    return [
        (time_s, action)
        for time_s in range(600)
        for action in rounds.actions(
            1000 * time_s, [sum(at <= time_s for at in each) for each in arrivals_s]
        )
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


def test_a_round_waits_for_every_train_and_falls_on_each(site):
    two = replace(site, world=replace(site.world, followers=(Duty(site.world.calls, 200_000),)))
    actions = played(Rounds(two, 1, 2000, KINDS), [50, 400], [250])
    assert [time_s for time_s, action in actions if action == HEAL] == [335]
    assert {action.startswith("t2.") for _, action in actions[:-1]} == {True, False}


def test_a_seed_names_the_faults(site):
    one, again, other = (played(Rounds(site, seed, 3000, KINDS), [50]) for seed in (1, 1, 2))
    assert one == again != other


def test_with_no_kind_of_fault_nothing_is_done(site):
    assert played(Rounds(site, 1, 3000, ()), [50, 300]) == []
