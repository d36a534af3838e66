"""An outputs area, fed with the results of a healthy train at a stand."""

from atp_runtime.authority.result import Authority
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs, TsrTable
from atp_runtime.localization.result import Position, TrainEnvelope
from atp_runtime.odometry.result import Kinematics
from atp_runtime.outputs.area import OutputsArea
from atp_runtime.outputs.result import Vitality
from atp_runtime.supervision.result import Supervision
from net.addresses import number_of
from net.fields import field_names
from net.messages.onboard import NonVitalRequest
from net.records import replace
from net.vocabulary import End
from tests.maps import identity, vital_data


class Rig:
    def __init__(self, data=None):
        self.data = data or vital_data()
        self.area = OutputsArea(self.data, identity(1, self.data))
        request = NonVitalRequest(
            emergency_braking_not_requested=True,
            parking_braking_not_requested=True,
            master_cc_core=True,
        )
        inputs = Inputs(
            atp_time=77,
            tsr_table=TsrTable({}, frozenset({1}), 0),
            request=request,
            ato_control_time_valid=True,
            authorized_zcs=frozenset({1, 2}),
            ground_times={1: 555},
            free_ends=(True, False),
        )
        self.results = [Vitality(5, 6, 7, False, True), inputs]
        self.results += [Kinematics(train_filtered_stopped=True), Position(End.END_1)]
        self.results += [Authority(), Supervision(), Doors()]

    def set(self, **fields):
        """Changes each field in whichever result, request or logical inputs has it."""
        for name, value in fields.items():
            inputs = self.results[1]
            for part in ("request", "logical"):
                if name in field_names(type(getattr(inputs, part))):
                    name, value = part, replace(getattr(inputs, part), **{name: value})
            index = next(
                n for n, result in enumerate(self.results) if name in field_names(type(result))
            )
            self.results[index] = replace(self.results[index], **{name: value})
        return self

    def place(self, rear_min, length_mm=100_000, uncertainty_mm=0):
        """`rear_min` faces as the train does. A variant is permissive if its index is 1."""

        def walk(distance_mm):
            return self.data.track_map.walk(rear_min, distance_mm, lambda v: v.section_index == 1)

        path = walk(length_mm + uncertainty_mm)
        rear = walk(uncertainty_mm).end.reversed(), rear_min.reversed()
        return self.set(
            envelope=TrainEnvelope(path.end, walk(length_mm).end, *rear, uncertainty_mm, path)
        )

    def step(self, **fields):
        return self.area.step(*self.set(**fields).results)

    def sent(self, kind, **fields):
        """The next cycle's reports of that kind, by the number of their addressee."""
        reports = self.step(**fields).reports
        return {
            number_of(each.destination): each.message
            for each in reports
            if isinstance(each.message, kind)
        }

    def cycles_sending(self, kind, cycles):
        return [cycle for cycle in range(cycles) if self.sent(kind)]
