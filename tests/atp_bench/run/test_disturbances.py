import pytest

from atp_bench.actions import ccnv, cpus, links, processes, train
from atp_bench.actions.grammar import parse_action
from atp_bench.monitor.faults import Faults
from atp_bench.run.disturbances import Disturbances
from atp_bench.run.injector import Injector
from cpu_emul.layout import Duty
from net.records import replace
from tests.ground import SITE

FORMS = [form for area in (processes, links, cpus, train, ccnv) for form in area.FORMS]
TWO = replace(SITE, world=replace(SITE.world, followers=(Duty(SITE.world.calls),)))
NONE = Faults(upset_ms={})


def faults_after(text):
    disturbances = Disturbances(2)
    injector = Injector(lambda order: disturbances.note(0, order))
    injector.perform(0, parse_action(text, FORMS, TWO))
    return disturbances.faults(0, injector)


@pytest.mark.parametrize(
    "action",
    [
        "kill {}end1.cpu1",
        "drop zc->{}end1.ccnv 30%",
        "load {}end1.cpu1 with train id 9",
        "{}request emergency brake",
    ],
)
def test_a_fault_means_the_same_on_any_train_and_nothing_to_the_others(action):
    first, second = (faults_after(action.format(prefix)) for prefix in ("", "t2."))
    assert first.of_train(1) == second.of_train(2) != NONE
    assert first.of_train(2) == second.of_train(1) == NONE


def test_a_fault_of_the_ground_concerns_every_train():
    faults = faults_after("kill zc")
    assert faults.of_train(1).down == faults.of_train(2).down == {"zc"}


def test_the_world_shows_the_faults_of_a_trains_body_itself():
    assert faults_after("t2.lose integrity") == NONE
