from cpu_emul.zc.rbc import Rbc
from net.messages.rbc import EtcsReport, OrderKind, RbcMessage, RbcOrder, RbcReply, ReplyKind
from tests.ground import Ground

STOP = RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0)


def test_orders_follow_each_answer_from_the_first_that_is_given():
    ground = Ground()
    assert ground.ask("zc", ground.report(1, 100), RbcMessage) is None
    for order in (STOP, RbcOrder(OrderKind.REVOCATION, 0)):
        ground.obey("zc", order)
        for _ in range(2):
            report = ground.report(1, 100)
            message = ground.ask("zc", report, RbcMessage)
            assert (message.echoed_loop_hour, message.orders) == (report.loop_hour, (order,))


def test_each_cores_reply_is_logged_once():
    logged = []
    rbc = Rbc(lambda event, **fields: logged.append(fields.get("core")))
    rbc.give(STOP)
    for core in (1, 1, 2):
        rbc.hear(core, EtcsReport(7, 0, (RbcReply(ReplyKind.STOP_ACKNOWLEDGED, 0),)))
    assert logged == [None, 1, 2]
