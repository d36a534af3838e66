"""Every node by every process fault, and every link by every threat, on a train under way."""

import pytest

from net.topology import LINKS, NODES, Role
from tests.system.matrix import CORE_ROLES, THREATS, link_cases, play, process_cases
from tests.system.trial import UNDER_WAY, trial_in

pytestmark = pytest.mark.slow

WITHOUT_A_SPARE = {way for way in LINKS if all(NODES[node].role not in CORE_ROLES for node in way)}
"""The train's own wires, and the ground's: no other link can stand in for one of these."""
UNNUMBERED = {("end1.cpu1", "end1.vpb"), ("end2.cpu1", "end2.vpb")}
"""A register keeps what was last written. An old ATCkey only makes a beacon look stale."""
IDEMPOTENT = {("end1.ccnv", "train"), ("end2.ccnv", "train")}
"""A second order that answers the same cab report is no fault."""
INTERLEAVED = {("cbi", "end1.ccnv"), ("cbi", "end2.ccnv")}
"""The CBI answers the two cores in turn, so two frames can swap and leave each core's in order."""
NEW_TRAIN = ("kill train", "restart train")
"""Outside the assumptions: the world itself starts again, at the first stop."""


@pytest.fixture(scope="module")
def under_way(tmp_path_factory):
    with trial_in(tmp_path_factory.mktemp("matrix")) as trial:
        trial.run_until(UNDER_WAY)
        yield trial


def play_all(trial, cases):
    """Each must leave the monitor content, and the train running on under a new authority."""
    outcomes = {case: trial.branch(play, case) for case in cases}
    for case, outcome in outcomes.items():
        print(f"{case.action}: {outcome}")
    failed = {
        case.action: outcome
        for case, outcome in outcomes.items()
        if outcome.violations or outcome.recovery_ms is None
    }
    assert outcomes
    assert failed == {}
    return outcomes


def brakes(outcomes):
    return {
        case.action: outcome.brake_after_ms
        for case, outcome in outcomes.items()
        if outcome.brake_after_ms is not None
    }


def test_no_single_fault_of_a_cpu_vpb_or_ccnv_brakes_the_train(under_way):
    assert brakes(play_all(under_way, process_cases(*CORE_ROLES))) == {}


def test_a_lost_viom_brakes_the_train_within_500_ms(under_way):
    braked = brakes(play_all(under_way, process_cases(Role.VIOM)))
    for viom in ("end1.viom", "end2.viom"):
        assert max(braked[f"kill {viom}"], braked[f"pause {viom}"]) <= 500


def test_a_lost_zc_brakes_the_train_within_5_5_s_and_a_lost_lc_does_not(under_way):
    braked = brakes(play_all(under_way, process_cases(Role.ZC, Role.LC, Role.CBI)))
    assert max(braked["kill zc"], braked["pause zc"]) <= 5500
    assert [action for action in braked if "lc" in action.split()] == []


def test_the_train_runs_on_after_its_own_process_was_paused_or_slow(under_way):
    play_all(
        under_way, [each for each in process_cases(Role.TRAIN) if each.action not in NEW_TRAIN]
    )


def lose_the_train(trial, action):
    trial.do(action)
    trial.run_for(1000)
    ports = [trial.read(f"{end}.viom.ports") for end in ("end1", "end2")]
    trial.do("heal")
    trial.run_for(5000)
    return ports, trial.summary()


@pytest.mark.parametrize("action", NEW_TRAIN)
def test_a_run_that_loses_the_world_itself_fails_and_says_why(under_way, action):
    ports, summary = under_way.branch(lose_the_train, action)
    assert summary.verdict == "fail"
    assert any("train's process was restarted" in each.message for each in summary.violations)
    if action == "kill train":
        assert ports == [0, 0]


@pytest.mark.parametrize(
    "quarter", [0, *(pytest.param(each, marks=pytest.mark.exhaustive) for each in (1, 2, 3))]
)
@pytest.mark.parametrize("threat", THREATS, ids=lambda threat: threat.split()[0])
def test_every_link_bears_the_threat(under_way, threat, quarter):
    """Each threat starts at another link, so the first quarters alone reach every link twice."""
    outcomes = play_all(under_way, link_cases(threat)[(THREATS.index(threat) + quarter) % 4 :: 4])
    braking = {case.nodes for case in outcomes if case.action in brakes(outcomes)}
    assert braking <= WITHOUT_A_SPARE
    unnoticed = {case.nodes for case, outcome in outcomes.items() if not outcome.rejected_frames}
    match threat.split()[0]:
        case "corrupt" | "masquerade":
            assert unnoticed == set()
        case "reorder":
            assert unnoticed <= UNNUMBERED | INTERLEAVED
        case "insert":
            assert unnoticed <= UNNUMBERED
        case "repeat":
            assert unnoticed <= UNNUMBERED | IDEMPOTENT
