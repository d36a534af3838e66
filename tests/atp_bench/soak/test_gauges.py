from atp_bench.soak.cores import CPUS_OF, Cores
from atp_bench.soak.figures import Period
from atp_bench.soak.gauges import Gauges
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.fields import field_names
from net.ports import Out
from net.records import replace
from net.vocabulary import End

TRAIN = TrainSample(*[0] * len(field_names(TrainSample)))


def gauged(last_cycles_ms, takeover_ms, brake_ms, ports_after=Out.EBRD, beside=()):
    """Ten seconds, the first two under restricted manual driving. Each CPU takes 7 ms."""
    gauges = Gauges([Cores(), Cores()], realtime=True)
    for now_ms in range(100, 10_001, 100):
        train = replace(
            TRAIN,
            time_ms=now_ms,
            restricted_manual=now_ms <= 2000,
            emergency_brake=now_ms >= brake_ms,
        )
        cpus = [
            (cpu, CpuSample(now_ms + 7, "RUNNING", "", 0, now_ms, Out.EBRD))
            for end, last_ms in zip(End, last_cycles_ms, strict=True)
            for cpu in CPUS_OF[end]
            if now_ms <= last_ms
        ]
        ports, core = (Out.EBRD, 1) if now_ms < takeover_ms else (ports_after, 2)
        viom = ViomSample(now_ms + 10, ports, core, 0)
        gauges.observe_cycle([("train", train), *cpus, ("end1.viom", viom)])
        gauges.observe_cycle((name, replace(TRAIN, time_ms=now_ms)) for name in beside)
    return gauges


def test_reactions_count_from_the_first_cycle_that_is_missing():
    gauges = gauged((3700, 7700), takeover_ms=4000, brake_ms=8100)
    takeover, brake = gauges.takeover_ms.percentiles(), gauges.brake_reaction_ms.percentiles()
    assert (takeover.count, takeover.max) == (1, 4010 - 3800)
    assert (brake.count, brake.max) == (1, 8100 - 7800)
    assert gauges.cycle_ms.percentiles().max == 7
    assert (gauges.availability, gauges.redundancy) == (6 / 8, 2 / 8)


def test_falling_back_on_a_core_that_was_lost_long_ago_is_timed_from_the_later_loss():
    gauges = gauged((7700, 3000), takeover_ms=8000, brake_ms=8100, ports_after=0)
    assert gauges.brake_reaction_ms.percentiles().max == 8100 - 7800
    assert gauges.takeover_ms.percentiles() is None


def test_what_happens_while_both_cores_grant_is_no_reaction_of_theirs():
    gauges = gauged((10_000, 10_000), takeover_ms=4000, brake_ms=8100)
    assert gauges.takeover_ms.percentiles() is gauges.brake_reaction_ms.percentiles() is None
    assert gauges.redundancy == 1


def test_periods_cover_the_time_and_keep_each_incident():
    gauges = gauged((3700, 7700), takeover_ms=4000, brake_ms=8100)
    gauges.note_incidents(1, 0.4)
    gauges.note_incidents(1, 0.2)
    first, second = gauges.periods
    assert (first, second) == (Period(0, 5, 30, 30, 20, 0, 7), Period(5, 10, 50, 30, 0, 2, 7, 400))
    assert first.joined(second) == Period(0, 10, 80, 60, 20, 2, 7, 400)


def test_each_train_counts_with_its_own_cycles_and_cores():
    gauges = gauged((3700, 7700), takeover_ms=4000, brake_ms=8100, beside=["t2.train"])
    assert gauges.availability == round((60 + 100) / (80 + 100), 5)
    assert gauges.brake_reaction_ms.percentiles().count == 1


def test_a_train_that_never_came_into_service_has_no_availability():
    assert gauged((0, 0), takeover_ms=0, brake_ms=0).availability is None
