import pytest

from atp_runtime.executive.merging import merge_reports, merge_viom_outs, sign
from atp_runtime.outputs.result import Outputs, Report
from net.addresses import Equipment, address
from net.frames import Receiver, Rejection, decode, decode_half
from net.messages import ground
from net.messages.onboard import SyncReport, ViomOut
from net.records import values_of
from net.vocabulary import Cpu, End

TO = address(Equipment.ZC, 1)
NOWHERE = ground.ReportedEnd(End.END_1, None, 0, 0, True)
LOCATION = ground.LocationReport(
    7, NOWHERE, NOWHERE, 0, *[False] * 5, 0, ground.MonitoringMode.RMF, False, True, (), 5, 9
)
SYNC = SyncReport(7, 5, 1, 7, 1, 1, (), None, True, (False, False), False, (None, None), False)
each_report = pytest.mark.parametrize(
    "report",
    [
        pytest.param(LOCATION, marks=pytest.mark.rule("IdenticalLocReport")),
        pytest.param(
            ground.VersionReport(7, 1, 1, (), 5), marks=pytest.mark.rule("IdenticalVersionReport")
        ),
        pytest.param(SYNC, marks=pytest.mark.rule("IdenticalCCsyncReport")),
        pytest.param(
            ground.CiSetting(7, 5, 9, (None, None)), marks=pytest.mark.rule("IdenticalCIsetting")
        ),
        pytest.param(
            ground.CbiVariantRequest(7, 5), marks=pytest.mark.rule("IdenticalCBIvariantRequest")
        ),
        pytest.param(
            ground.CcVariantReport(7, 9, False), marks=pytest.mark.rule("IdenticalCCvariantReport")
        ),
    ],
)
each_cpu = pytest.mark.parametrize("cpu", Cpu)


def halves(cpu, *reports, ports=(0, 0)):
    viom_outs = tuple(ViomOut(each, 5, 9, 5, 1, 2, False, True) for each in ports)
    outputs = Outputs(viom_outs, tuple(Report(TO, each) for each in reports), None, False, (), ())
    return sign(cpu, End.END_1, 5, outputs)


@each_report
@each_cpu
def test_a_report_on_which_the_cpus_agree_is_accepted(cpu, report):
    (frame,) = merge_reports(cpu, halves(cpu, report), halves(cpu.other, report))
    assert Receiver([TO]).open(frame).message == report


@each_report
@each_cpu
def test_a_report_on_which_the_cpus_differ_is_rejected_by_its_receiver(cpu, report):
    first, *rest = values_of(report)
    different = type(report)(first + 1, *rest)
    (frame,) = merge_reports(cpu, halves(cpu, report), halves(cpu.other, different))
    receiver = Receiver([TO])
    assert receiver.open(frame) is None
    assert receiver.rejections == {Rejection.CHECK_WORD: 1}


@each_report
def test_a_report_that_only_one_cpu_made_is_not_sent(report):
    assert merge_reports(Cpu.CPU_1, halves(Cpu.CPU_1, report), halves(Cpu.CPU_2)) == []


@pytest.mark.rule("IdenticalVIOMOut")
@each_cpu
def test_each_viom_gets_both_cpus_ports_unvoted(cpu):
    signed = {
        Cpu.CPU_1: halves(Cpu.CPU_1, ports=(1, 2)),
        Cpu.CPU_2: halves(Cpu.CPU_2, ports=(3, 4)),
    }
    orders = map(decode, merge_viom_outs(cpu, End.END_1, signed[cpu], signed[cpu.other]))
    assert {
        order.destination: [
            decode_half(each, values_of(order.message)[each - 1]).message.ports for each in Cpu
        ]
        for order in orders
    } == {address(Equipment.VIOM, 1): [1, 3], address(Equipment.VIOM, 2): [2, 4]}
