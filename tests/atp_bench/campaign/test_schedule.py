from itertools import islice, pairwise
from random import Random

import pytest

from atp_bench.actions.action import Nature
from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import parse_action
from atp_bench.campaign.lines import users_line
from atp_bench.campaign.schedule import KINDS, PROCESS_FAULTS, fault_schedule
from atp_bench.offline.build import build_project, find_project, shipped_projects
from atp_bench.scenario.scenario import Supervision


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    return {
        name: build_project(find_project(name), tmp_path_factory.mktemp(name))
        for name in shipped_projects()
    } | {"etcs": users_line("demo", None).build("shuttle", Supervision.ETCS)}


def drawn(site, count, seed=1, kinds=KINDS):
    return list(islice(fault_schedule(site, Random(seed), 5000, 8000, kinds), count))


def test_every_kind_is_drawn_as_an_action_within_the_assumptions_that_ends_by_itself(sites):
    kinds = set()
    for site in sites.values():
        for scheduled in drawn(site, 1000):
            action = parse_action(scheduled.action, FORMS, site)
            assert action.nature is not Nature.FAULT_OUTSIDE_ASSUMPTIONS
            assert action.duration_ms or not action.effect.undo or action.text.startswith("flip")
            kinds.add(scheduled.kind)
    assert kinds == {kind.name for kind in KINDS}
    assert len(kinds) == len(KINDS)


def test_a_seed_names_a_schedule(sites):
    assert drawn(sites["demo"], 20) == drawn(sites["demo"], 20) != drawn(sites["demo"], 20, seed=2)


def test_faults_come_in_order_at_the_mean_gap(sites):
    times_ms = [5000, *(scheduled.at_ms for scheduled in drawn(sites["demo"], 1000))]
    assert all(earlier <= later for earlier, later in pairwise(times_ms))
    assert (times_ms[-1] - 5000) / 1000 == pytest.approx(8000, rel=0.1)


def test_only_the_kinds_asked_for_are_drawn(sites):
    kinds = {scheduled.kind for scheduled in drawn(sites["demo"], 100, kinds=PROCESS_FAULTS)}
    assert kinds == {"kill NODE", "pause NODE", "reboot END", "drift CPU clock by DRIFT"}
