"""Two cores' inputs and outputs, in a closed loop with both VIOMs, over links that jitter."""

import random

import pytest

from atp_runtime.authority.result import Authority
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.area import InputsArea
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from atp_runtime.outputs.area import OutputsArea
from atp_runtime.outputs.result import Vitality
from atp_runtime.supervision.result import Supervision
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.viom.node import ViomNode
from net.addresses import Equipment, address
from net.frames import Receiver, encode, encode_half, read_header
from net.loop_hours import LOOP_HOURS
from net.messages.onboard import NonVitalRequest, ViomOrder
from net.ports import Out
from net.records import replace, values_of
from net.signatures import SEEDS, pd_operation
from net.topology import NODES
from net.vocabulary import Cpu, End
from tests.maps import identity, vital_data

STEP_MS = 10


class Core:
    def __init__(self, end, data, boot_cycle=0):
        self.end, self.address = end, address(Equipment.ATP, end)
        self.receiver = Receiver([self.address])
        self.inputs_area = InputsArea(data, identity(end.value), self.receiver)
        self.inputs_area.clock.skip(boot_cycle)
        self.outputs_area = OutputsArea(data, identity(end.value))
        self.cycle, self.dt = 0, {cpu: SEEDS[cpu].dt_init for cpu in Cpu}

    def step(self, frames):
        request = NonVitalRequest(self.cycle, master_cc_core=self.end is End.END_1)
        request = replace(request, emergency_braking_not_requested=True)
        frames = [*frames, encode(address(Equipment.CCNV, self.end), self.address, request)]
        self.inputs = self.inputs_area.step(frames, 0, 0)
        kinematics = Kinematics(train_filtered_stopped=self.cycle >= 20)
        results = (kinematics, Position(), Authority(), Supervision(), Doors())
        outputs = self.outputs_area.step(
            Vitality(self.cycle, 0, 0, False, True), self.inputs, *results
        )
        sent = [self.order(end, out) for end, out in zip(End, outputs.viom_outs, strict=True)]
        self.cycle, self.dt = self.cycle + 1, {c: pd_operation(dt, 0) for c, dt in self.dt.items()}
        return [*sent, encode(self.address, *values_of(outputs.reports[0]))]

    def order(self, end, out):
        viom = address(Equipment.VIOM, end)
        halves = [
            encode_half(cpu, self.address, viom, replace(out, dt=dt, trace=SEEDS[cpu].trace_0 ^ dt))
            for cpu, dt in self.dt.items()
        ]
        return encode(self.address, viom, ViomOrder(*halves))


class Train:
    def __init__(self, first_loop_hour=0):
        self.data = vital_data()
        inputs = replace(self.data.settings.inputs, first_loop_hour=first_loop_hour)
        self.data.settings = replace(self.data.settings, inputs=inputs)
        self.now_ms, self.chance, self.in_flight = 0, random.Random(1), []
        self.cores = {end: Core(end, self.data) for end in End}
        self.vioms = {end: self.new_viom(end) for end in End}

    def new_viom(self, end):
        spec = NODES[f"end{end.value}.viom"]
        return ViomNode(NodeContext(spec, RunOptions(), self.now_ms, lambda *_, **__: None))

    def arrived(self, destination):
        due = [each for each in self.in_flight if each[0] <= self.now_ms and each[1] == destination]
        self.in_flight = [each for each in self.in_flight if each not in due]
        return [frame for _, _, frame in due]

    def run(self, duration_ms):
        """Returns whether the emergency brake stayed released."""
        released = True
        for _ in range(duration_ms // STEP_MS):
            sent = []
            for end, viom in self.vioms.items():
                outgoing = viom.step(self.now_ms, self.arrived(address(Equipment.VIOM, end)))
                sent += [each.frame for each in outgoing if each.receiver != "train"]
                released &= viom.samples[-1].ports & Out.EBRD == Out.EBRD
                if self.now_ms % 100 == 30 * end:
                    sent += self.cores[end].step(self.arrived(address(Equipment.ATP, end)))
            for frame in sent:
                due_ms = self.now_ms + self.chance.randrange(100)
                self.in_flight.append((due_ms, read_header(frame).destination, frame))
            self.now_ms += STEP_MS
        return released

    def links_are_up(self):
        return all(
            core.inputs.other_atp is not None
            and core.inputs_area.viom_1.unit_a.viom_vital_inputs_valid
            and core.inputs_area.viom_2.unit_b.viom_vital_inputs_valid
            for core in self.cores.values()
        )


@pytest.mark.parametrize("first_loop_hour", [0, LOOP_HOURS - 50])
def test_a_cycle_of_jitter_on_every_link_brakes_nothing_and_rejects_nothing(first_loop_hour):
    train = Train(first_loop_hour)
    assert not train.run(2200)
    assert train.run(10_000)
    assert train.links_are_up()
    assert [core.receiver.rejected_frames for core in train.cores.values()] == [0, 0]
    assert [viom.samples[-1].rejected_frames for viom in train.vioms.values()] == [0, 0]


def test_the_master_reboots_and_rejoins_without_a_brake():
    train = Train()
    train.run(4000)
    train.cores[End.END_1] = Core(End.END_1, train.data, boot_cycle=41)
    assert train.run(1000)
    assert train.links_are_up()
    assert train.run(1500)
    assert [viom.samples[-1].followed_core for viom in train.vioms.values()] == [1, 1]


def test_a_restarted_viom_drives_its_ports_again_within_half_a_second():
    train = Train()
    train.run(4000)
    train.vioms[End.END_2] = train.new_viom(End.END_2)
    train.run(500)
    assert train.run(1000)
    assert train.links_are_up()
