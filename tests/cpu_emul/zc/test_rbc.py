from cpu_emul.world.commands import (
    GiveOverlaps,
    Guard,
    Impose,
    RequestRoute,
    SetOnSight,
    TimeAuthority,
)
from cpu_emul.zc.rbc import Rbc
from net.messages.desk import Orders
from net.messages.rbc import (
    BlockPart,
    EtcsReport,
    OrderKind,
    Overlap,
    RbcMessage,
    RbcOrder,
    RbcReply,
    ReplyKind,
)
from net.records import values_of
from tests.ground import Ground, under_etcs

STOP = RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0)


def test_under_cbtc_there_is_no_rbc():
    ground = Ground()
    assert ground.ask("zc", ground.report(1, 100), RbcMessage) is None


def test_orders_follow_each_answer():
    ground = Ground(data=under_etcs())
    assert ground.ask("zc", ground.report(1, 100), RbcMessage).orders == ()
    for order in (STOP, RbcOrder(OrderKind.REVOCATION, 0)):
        ground.order(order)
        for _ in range(2):
            report = ground.report(1, 100)
            message = ground.ask("zc", report, RbcMessage)
            assert (message.echoed_loop_hour, message.orders) == (report.loop_hour, (order,))


def test_each_cores_reply_is_logged_once():
    logged = []
    rbc = Rbc(lambda event, **fields: logged.append(fields.get("core")))
    rbc.follow(Orders(rbc_orders=(STOP,)))
    for core in (1, 1, 2):
        rbc.hear(core, EtcsReport(7, 0, (RbcReply(ReplyKind.STOP_ACKNOWLEDGED, 0),)))
    assert logged == [None, 1, 2]


def test_a_timer_counts_down_and_an_area_stands_while_anyone_orders_it():
    ground, parts = Ground(data=under_etcs()), (BlockPart(1, 0, 9000),)
    ground.order(TimeAuthority(5000))
    ground.run(1000)
    assert 34 <= ground.ask("zc", ground.report(1, 100), RbcMessage).timer_cycles <= 40
    ground.run(3500)
    for in_force, standing in ((True, parts), (True, parts), (False, parts), (False, ())):
        ground.order(SetOnSight(parts, in_force))
        message = ground.ask("zc", ground.report(1, 100), RbcMessage)
        assert (message.on_sight, message.timer_cycles) == (standing, 0)


def test_an_established_overlap_is_given_once_asked_for():
    ground = Ground((3,), under_etcs())
    assert ground.ask("zc", ground.report(3, 400), RbcMessage).overlap is None
    ground.order(GiveOverlaps(True))
    ground.order(RequestRoute("plain", True))
    ground.order(Impose(Guard.SIGNAL_HELD, 2, True))
    ground.run(3000)
    assert ground.ask("zc", ground.report(3, 400), RbcMessage).overlap == Overlap(
        3, 480_000, 60_000
    )
    shown = ground.shown["zc"]
    assert (values_of(shown.authority)[:2], shown.authority_m) == ((4, 40), 1480)


def test_a_train_that_creeps_past_a_signal_gets_no_authority_until_it_clears():
    ground = Ground(data=under_etcs())
    ground.order(GiveOverlaps(True))
    ground.order(Impose(Guard.SIGNAL_HELD, 1, True))
    ground.run(2000)
    assert ground.authority(1, 499) == (1, 500)
    ground.move((1, 2), (1, 2))
    assert ground.authority(1, 499) == (1, 500)
    ground.order(Impose(Guard.SIGNAL_HELD, 1, False))
    ground.run(2000)
    assert ground.authority(1, 499) == (3, 480)
