import pytest

from atp_bench.actions.grammar import parse_action
from atp_bench.actions.trackside import FORMS
from cpu_emul.lc.commands import OmitTsrs, WithdrawAuthorization
from cpu_emul.store import SpoilStore
from cpu_emul.world.commands import COMMANDS as IN_WORLD
from cpu_emul.world.commands import (
    BarRoute,
    Fail,
    Failure,
    Guard,
    Impose,
    LiftTsrs,
    PlaceTrain,
    RemoveTrain,
    RequestRoute,
    Restriction,
    RunTrain,
    SetTsr,
    SilenceTrain,
    StopTrain,
)
from net.records import values_of
from tests.ground import DOWN, SITE, Ground

COMMANDS = {
    "set tsr 30 km/h from 1.2 km to 800 m": SetTsr(Restriction(800_000, 1_200_000, 30), True),
    "lift tsr from 0 m to 2 km": LiftTsrs(0, 2_000_000),
    "set route MAIN": RequestRoute("main", True),
    "cancel route plain": BarRoute("plain", True),
    "hold signal s2": Impose(Guard.SIGNAL_HELD, 2, True),
    "release signal S2": Impose(Guard.SIGNAL_HELD, 2, False),
    "raise protection zone works": Impose(Guard.PROTECTION_RAISED, 1, True),
    "lower protection zone works": Impose(Guard.PROTECTION_RAISED, 1, False),
    "raise bsr counter": Impose(Guard.RESTRICTION_RAISED, 1, True),
    "lower bsr counter": Impose(Guard.RESTRICTION_RAISED, 1, False),
    "place train 2 at 900 m": PlaceTrain(2, 900_000, 0),
    "place train 2 at 900 m running at 36 km/h": PlaceTrain(2, 900_000, 10_000),
    "place train 2 at 900 m facing down": PlaceTrain(2, 900_000, 0, DOWN),
    "place train 2 at 1.7 km on Branch": PlaceTrain(2, 1_700_000, 0, None, "branch"),
    "place train 2 at 1.7 km on branch facing down": PlaceTrain(2, 1_700_000, 0, DOWN, "branch"),
    "place train 2 at 9 m on main running at 36 km/h": PlaceTrain(2, 9000, 10_000, None, "main"),
    "run train 2 at 5 m/s": RunTrain(2, 5000),
    "stop train 2": StopTrain(2, True),
    "remove train 2": RemoveTrain(2),
    "fail point P1": Fail(Failure.POINT_UNDETECTED, 1, True),
    "force psd Alpha open": Fail(Failure.PSD_FORCED_OPEN, 1, True),
    "jam psd Alpha": Fail(Failure.PSD_JAMMED, 1, True),
    "fail section at 700 m occupied": Fail(Failure.READS_OCCUPIED, 2, True),
    "fail section 5 clear": Fail(Failure.READS_CLEAR, 5, True),
    "silence train 2": SilenceTrain(2, True),
    "wipe lc store": SpoilStore(wiped=True),
    "damage zc store": SpoilStore(wiped=False),
    "withdraw authorization of zc 2": WithdrawAuthorization(2, True),
    "omit tsrs": OmitTsrs(True),
}


def test_every_form_has_an_example():
    assert len(COMMANDS) == len(FORMS)


@pytest.mark.parametrize(("text", "command"), COMMANDS.items())
def test_an_action_becomes_a_command_that_its_node_takes(text, command):
    effect = parse_action(text, FORMS, SITE).effect
    (order,) = effect.orders
    assert (type(order.command), order.command) == (type(command), command)
    ground = Ground()
    untouched = {name: values_of(sample)[1:] for name, sample in ground.shown.items()}
    for node, record in (*effect.orders, *effect.undo):
        assert isinstance(record, IN_WORLD if node == "train" else ground.nodes[node].COMMANDS)
        ground.obey(node, record)
        ground.run(3000)
    ground.run(45_000)
    assert {name: values_of(sample)[1:] for name, sample in ground.shown.items()} == untouched


def test_a_section_fails_on_every_track_that_passes_the_position():
    effect = parse_action("fail section at 1.7 km clear", FORMS, SITE).effect
    assert [order.command.id for order in effect.orders] == [4, 5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("set route brunch", "'brunch' is not a route. Did you mean 'branch'?"),
        ("hold signal X", "Use one of S1, S2, S3"),
        ("withdraw authorization of zc 7", "Use one of 1, 2"),
        ("place train 2 at 3 km", "no track at 3000 m; the line runs from 0 m to 2000.2 m"),
        ("place train 2 at 1 km on branch", "track 'branch' runs from 1500 m to 2000.2 m only"),
        ("place train 2 at 1 km on siding", "Use one of main, branch"),
        ("place train 2 at 1 km facing left", "Use one of up, down"),
        ("set tsr 30 km/h from 1 km to 1000 m", "must differ"),
        ("set tsr -5 km/h from 0 m to 1 km", "from 0 to 255 km/h"),
        ("fail section 9 clear", "Use one of 1, 2, 3, 4, 5"),
        ("fail section at 1 km free", "Use one of occupied, clear"),
        ("wipe end1.cpu1 store", "Use one of zc, lc, cbi"),
        ("wipe lc store for 5 s", "happens at once"),
        ("remove train 2 for 5 s", "happens at once"),
    ],
)
def test_what_the_site_cannot_do_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause.replace("?", r"\?")):
        parse_action(text, FORMS, SITE)


@pytest.mark.parametrize(("track", "block"), [("main", 4), ("branch", 5)])
def test_a_train_is_placed_on_the_named_track(track, block):
    ground = Ground()
    (order,) = parse_action(f"place train 2 at 1.7 km on {track}", FORMS, SITE).effect.orders
    ground.order(order.command)
    assert [part.block for part in ground.line.scripted.bodies[0].occupied] == [block]
