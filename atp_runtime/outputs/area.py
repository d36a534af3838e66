"""One cycle of the outputs: the brakes, then the ports, then the reports."""

from dataclasses import dataclass

from atp_runtime.authority.result import Authority
from atp_runtime.data.identity import core_end
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from atp_runtime.outputs.brakes import EmergencyBrake, ParkingBrake
from atp_runtime.outputs.cbi_reports import CbiReporter
from atp_runtime.outputs.fitness import Fitness
from atp_runtime.outputs.location_report import LocationReporter
from atp_runtime.outputs.onboard_reports import atp_status, sync_report, vouching_for_nothing
from atp_runtime.outputs.ports import ViomOutput, common_ports, ports_of_end
from atp_runtime.outputs.result import Outputs, Report, Vitality
from atp_runtime.outputs.version_report import VersionReporter
from atp_runtime.supervision.result import Supervision
from net.addresses import Equipment, address
from net.messages.dpram import Identity
from net.messages.onboard import ViomOut
from net.messages.rbc import EtcsReport
from net.vocabulary import End


@dataclass(slots=True, init=False)
class OutputsArea:
    fitness: Fitness
    emergency_brake: EmergencyBrake
    parking_brake: ParkingBrake
    viom_1: ViomOutput
    viom_2: ViomOutput
    location_reporter: LocationReporter
    cbi_reporter: CbiReporter
    _version_reporter: VersionReporter
    _identity: Identity
    _distant_atp: int
    _has_released_brake: bool

    def __init__(self, data: VitalData, identity: Identity) -> None:
        self.fitness = Fitness(data.settings.outputs.max_reset_time_cycles)
        self.emergency_brake = EmergencyBrake()
        self.parking_brake = ParkingBrake()
        self.viom_1 = ViomOutput(End.END_1)
        self.viom_2 = ViomOutput(End.END_2)
        self.location_reporter = LocationReporter(data, identity.sub_system_id)
        self.cbi_reporter = CbiReporter(data, identity.sub_system_id)
        self._version_reporter = VersionReporter(data, identity)
        self._identity = identity
        self._distant_atp = address(Equipment.ATP, core_end(identity).other)
        self._has_released_brake = False

    def step(
        self,
        vitality: Vitality,
        inputs: Inputs,
        kinematics: Kinematics,
        position: Position,
        authority: Authority,
        supervision: Supervision,
        doors: Doors,
    ) -> Outputs:
        failures = self.fitness.step(vitality)
        emergency_causes = self.emergency_brake.step(
            failures, inputs, authority, supervision, doors, kinematics.train_filtered_stopped
        )
        released = self.emergency_brake.inhibit_emergency_brake
        self._has_released_brake |= released
        parking_causes = self.parking_brake.step(inputs, supervision, doors, released)
        return Outputs(
            viom_outs=self._orders(vitality, inputs, kinematics, authority, supervision, doors),
            reports=self._reports(inputs, kinematics, position, authority, supervision, doors),
            status=atp_status(
                inputs,
                kinematics,
                position,
                authority,
                doors,
                operational=self.fitness.core_operational,
                route_guaranteed=supervision.route_guaranteed,
                emergency_brake=not released,
                parking_brake=not self.parking_brake.inhibit_parking_brake,
                emergency_causes=emergency_causes,
                advised_speed_mm_s=supervision.advised_speed_mm_s,
            ),
            inhibit_emergency_brake=released,
            emergency_causes=emergency_causes,
            parking_causes=parking_causes,
        )

    def _orders(
        self,
        vitality: Vitality,
        inputs: Inputs,
        kinematics: Kinematics,
        authority: Authority,
        supervision: Supervision,
        doors: Doors,
    ) -> tuple[ViomOut, ViomOut]:
        ports_1 = ports_2 = 0
        master = False
        if self.fitness.core_operational:
            common = common_ports(
                self.emergency_brake.inhibit_emergency_brake,
                self.parking_brake.inhibit_parking_brake,
                kinematics.train_filtered_stopped,
                doors,
            )
            ports_1 = common | ports_of_end(End.END_1, authority, supervision, doors)
            ports_2 = common | ports_of_end(End.END_2, authority, supervision, doors)
            # A CCNV that outlived a reboot may still name this core master. The brake of power-up
            # must not stop a train that the other core is protecting.
            elected = inputs.ato_control_time_valid and inputs.request.master_cc_core
            master = elected and self._has_released_brake
        return (
            self.viom_1.step(ports_1, master, vitality, inputs),
            self.viom_2.step(ports_2, master, vitality, inputs),
        )

    def _reports(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        position: Position,
        authority: Authority,
        supervision: Supervision,
        doors: Doors,
    ) -> tuple[Report, ...]:
        sync = sync_report(self._identity, inputs, kinematics, position, authority, doors)
        if not self.fitness.core_operational:
            return (Report(self._distant_atp, vouching_for_nothing(sync)),)
        located = self.location_reporter.step(inputs, kinematics, position, doors)
        replies = supervision.rbc_replies
        if replies:
            reply = EtcsReport(self._identity.sub_system_id, inputs.atp_time, replies)
            located += [Report(report.destination, reply) for report in located]
        return (
            Report(self._distant_atp, sync),
            *self._version_reporter.step(inputs),
            *located,
            *self.cbi_reporter.step(inputs, position, authority, doors),
        )
