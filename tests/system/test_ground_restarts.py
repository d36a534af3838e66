"""No restart, death or lost store of the ground loses an order or a train, and service resumes."""

from itertools import combinations

import pytest

from atp_runtime.data.identity import SAFE_APPLICATION_VERSION
from cpu_emul.store import SpoilStore
from cpu_emul.world import commands as world
from net.frames import decode
from net.messages import ground as radio
from net.messages.rbc import BlockPart, OrderKind, RbcMessage, RbcOrder
from net.records import values_of
from tests.ground import BSR, PROTECTION, S1, S2, Ground, is_set, under_etcs
from tests.maps import TRAIN_ID
from tests.system.bench import problems, run
from tests.system.trial import trial_in

NODES = ("zc", "lc", "cbi")
GROUPS = [group for size in (1, 2, 3) for group in combinations(NODES, size)]
UPSETS = ("restart", "kill", "wipe", "damage", "kill and wipe")
DEAD_MS = 3000
NEWS_MS = 1000
"""From an order until every answer must hold it: a cycle of the CBI, and a tick of the ZC."""

TSR = world.Restriction(600_000, 700_000, 30)
STOP = RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0)
ON_SIGHT = (BlockPart(3, 0, 9000),)
TIMER_MS = 600_000
GUARDED = (S1, S2, PROTECTION, BSR)
CBI_VALIDITY_MS = 4000


def orders(in_force):
    """One of each kind. Each shows in its own field, so none can hide the loss of another."""
    return (
        world.SetTsr(TSR, in_force),
        world.BarRoute("plain", in_force),
        world.Impose(world.Guard.SIGNAL_HELD, 2, in_force),
        world.Impose(world.Guard.PROTECTION_RAISED, 1, in_force),
        world.Impose(world.Guard.RESTRICTION_RAISED, 1, in_force),
        world.PlaceTrain(2, 1_200_000, 0) if in_force else world.RemoveTrain(2),
        STOP if in_force else RbcOrder(OrderKind.REVOCATION, 0),
        world.SetOnSight(ON_SIGHT, in_force),
        world.GiveOverlaps(in_force),
        world.TimeAuthority(TIMER_MS if in_force else None),
    )


def answers(ground, duration_ms):
    """Of all three nodes, to a train that stands at 700 m and asks twice a second."""
    ground.inboxes["end1.ccnv"], ground.inboxes["end2.ccnv"] = [], []
    for _ in range(duration_ms // 100):
        if ground.now_ms % 500 == 0:
            versions = (TRAIN_ID, 1, SAFE_APPLICATION_VERSION, ((1, 1), (2, 1)), ground.hour())
            ground.send("zc", ground.report(2, 200))
            ground.send("lc", radio.VersionReport(*versions))
            ground.send("cbi", radio.CbiVariantRequest(TRAIN_ID, ground.hour()))
        ground.run(100)
    return [decode(frame).message for frame in ground.inboxes["end1.ccnv"]]


def shown_permissive(answer):
    if isinstance(answer, radio.CbiVariantReport):
        return [each for each in GUARDED if is_set(answer.bits, each.cbi_index)]
    bits = {each.section: each.bits for each in answer.variants}
    return [each for each in GUARDED if is_set(bits[each.section], each.section_index)]


def check_holds_the_orders(answer, *, through_cbi):
    match answer:
        case radio.LcReport():
            assert answer.tsrs == (radio.Tsr(30, (2,), 200, 400),)
        case radio.CbiVariantReport():
            assert shown_permissive(answer) == []
        case radio.ZcReport():
            assert values_of(answer.classic)[:2] <= (3, 2 * 180)
            assert not through_cbi or shown_permissive(answer) == []
        case RbcMessage():
            assert (answer.orders, answer.on_sight) == ((STOP,), ON_SIGHT)
            assert answer.timer_cycles <= TIMER_MS // 100


def upset(ground, kind, nodes, dead_ms):
    """What happens to the nodes `dead_ms` after the upset began."""
    for node in nodes:
        if kind.startswith("kill") and dead_ms == 0:
            del ground.nodes[node]
        if kind == "kill and wipe" and dead_ms == 0:
            ground.memories[node].content = b""
        if (kind, dead_ms) in (("restart", 0), ("kill", DEAD_MS), ("kill and wipe", DEAD_MS)):
            ground.restart(node)
        if kind in ("wipe", "damage") and dead_ms == 0:
            ground.obey(node, SpoilStore(wiped=kind == "wipe"))


def moments():
    """Of the upset, from the orders. They are given at 5 s, which is a tick of the CBI."""
    in_ci = (-1000, 0, 1000)
    for offset_ms in (-3100, -3000, -1000, -300, -100, 0, 100, 200, 400, 600, 1000, 3000):
        yield pytest.param(offset_ms, marks=() if offset_ms in in_ci else pytest.mark.exhaustive)


@pytest.mark.slow
@pytest.mark.parametrize("offset_ms", list(moments()))
@pytest.mark.parametrize("nodes", GROUPS, ids="+".join)
@pytest.mark.parametrize("kind", UPSETS)
def test_every_answer_holds_every_order_and_service_resumes(kind, nodes, offset_ms):
    ground = Ground((2,), under_etcs())
    while (since_ms := ground.now_ms - 5000) < 9000:
        if since_ms == 0:
            ground.order(*orders(True), world.RequestRoute("branch", True))
        upset(ground, kind, nodes, since_ms - offset_ms)
        # What a CBI said before it fell silent stands at the ZC until it expires.
        through_cbi = "cbi" not in nodes or since_ms >= CBI_VALIDITY_MS
        for answer in answers(ground, 100):
            if since_ms >= NEWS_MS:
                check_holds_the_orders(answer, through_cbi=through_cbi)
    held = answers(ground, 1000)
    assert {radio.LcReport, radio.CbiVariantReport, radio.ZcReport, RbcMessage} <= {
        *map(type, held)
    }
    for answer in held:
        check_holds_the_orders(answer, through_cbi=True)

    ground.order(*orders(False))
    lost_locks = "cbi" in nodes and kind not in ("restart", "kill")
    ground.run(5000 + offset_ms + DEAD_MS + 50_000 - ground.now_ms if lost_locks else 2000)
    assert ground.authority(2, 200) == (5, 276)  # 700 m + 1076.29 m, over the requested route
    assert ground.lineside.clear_signals == (1, 2)
    assert ground.shown["lc"].tsrs == ()


@pytest.fixture(scope="module")
def under_way(tmp_path_factory):
    with trial_in(tmp_path_factory.mktemp("ground")) as trial:
        trial.do("hold signal S1")
        trial.do("place train 2 at 200m")
        trial.do("set tsr 35km/h from 110m to 300m")
        trial.run_until("train.automatic")
        yield trial


def actions_of(kind, nodes):
    forms = {
        "restart": ["restart {}"],
        "kill": ["kill {} for 3s"],
        "wipe": ["wipe {} store"],
        "damage": ["damage {} store"],
        "kill and wipe": ["kill {} for 3s", "wipe {} store"],
    }
    return [form.format(node) for node in nodes for form in forms[kind]]


def drive_through_orders(trial, upsets):
    """A signal holds the train, then a train ahead, and it leaves under a TSR."""
    for action in upsets:
        trial.do(action)
    trial.run_for(20_000)
    at_signal_m = trial.read("train.front_m")
    trial.do("release signal S1")
    trial.run_until("train.front_m > 130 and train.speed_kmh < 5", patience_ms=60_000)
    behind_train_m = trial.read("train.front_m")
    trial.do("remove train 2")
    trial.run_until("train.front_m > 230", patience_ms=40_000)
    return at_signal_m, behind_train_m, trial.read("train.speed_kmh"), trial.summary()


def whole_runs():
    for kind in UPSETS:
        for nodes in GROUPS:
            in_ci = nodes == NODES and kind in ("restart", "kill and wipe")
            marks = () if in_ci else pytest.mark.exhaustive
            yield pytest.param(kind, nodes, marks=marks, id=f"{kind}-{'+'.join(nodes)}")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "nodes"), list(whole_runs()))
def test_the_train_keeps_to_each_order_and_runs_on(under_way, kind, nodes):
    outcome = under_way.branch(drive_through_orders, actions_of(kind, nodes))
    at_signal_m, behind_train_m, speed_kmh, summary = outcome
    assert problems(summary) == []
    assert at_signal_m < 100 < behind_train_m < 180
    assert 10 < speed_kmh <= 35
    assert kind != "restart" or summary.emergency_brakes == []


@pytest.mark.slow
def test_stores_outlast_real_processes_and_a_dead_node_s_store_is_wiped_once(tmp_path):
    events = [
        "1s: set tsr 20km/h from 250m to 450m",
        "1s: hold signal S1",
        *(f"2s: restart {node}" for node in NODES),
        *(f"3s: {action}" for action in ("kill cbi", "wipe cbi store")),
        "4s: restart cbi",
        "6s: restart cbi",
    ]
    sim, lockstep = (
        run(tmp_path / mode, events=events, mode=mode, duration_ms=8000)
        for mode in ("sim", "lockstep")
    )
    assert (problems(lockstep), lockstep.digest) == ([], sim.digest)
    logs = {node: (tmp_path / f"lockstep/logs/{node}.jsonl").read_text() for node in NODES}
    assert logs["cbi"].count("SpoilStore") == 1
    assert [logs[node].count("store unusable") for node in NODES] == [0, 0, 1]
