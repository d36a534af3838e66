"""An inputs area, and the peers' side of its links."""

from atp_runtime.inputs.area import InputsArea
from net.addresses import Equipment, address
from net.frames import Receiver, encode
from net.loop_hours import LOOP_HOURS, first_hour, later
from net.messages.onboard import SyncReport
from net.records import replace
from net.vocabulary import End
from tests.maps import TRAIN_ID, identity, vital_data


class Rig:
    def __init__(self, data=None, end=End.END_1, boot_cycle=0, **settings):
        data = data or vital_data()
        data.settings = replace(data.settings, inputs=replace(data.settings.inputs, **settings))
        self.end, self.identity = end, identity(end.value, data)
        self.receiver = Receiver([address(Equipment.ATP, end), address(Equipment.CC, TRAIN_ID)])
        self.area = InputsArea(data, self.identity, self.receiver)
        self.area.clock.skip(boot_cycle)
        self.twin_hour = later(first_hour(end.other), data.settings.inputs.first_loop_hour + 1000)
        self.twin = None
        """What the twin says in each cycle, as changes to a sound report. None while silent."""
        self.run(100)

    @property
    def refusals(self):
        return {why.value: count for why, count in self.receiver.rejections.items()}

    def echo(self, age_cycles):
        """The hour that will have that age in the next step."""
        return later(self.area.clock.atp_time, LOOP_HOURS + 1 - age_cycles)

    def twin_echo(self, cycles_back):
        """The hour that far behind the one in the twin's next report."""
        return later(self.twin_hour, LOOP_HOURS + 1 - cycles_back)

    def frame(self, equipment, number, message):
        return encode(address(equipment, number), address(Equipment.ATP, self.end), message)

    def sync(self, sender=None, **changes):
        own = self.identity
        report = SyncReport(
            *(self.twin_hour, self.echo(2), self.end.other.value, TRAIN_ID, own.settings_version),
            *(own.safe_application_version, own.zc_versions, None, False, (False, False), False),
            *((None, None), True),
        )
        return self.frame(Equipment.ATP, sender or self.end.other, replace(report, **changes))

    def step(self, *frames):
        self.twin_hour = later(self.twin_hour)
        twin = [] if self.twin is None else [self.sync(**self.twin)]
        self.inputs = self.area.step([*twin, *frames], 0, 0)
        return self.inputs

    def hear(self, equipment, message, number=1):
        return self.step(self.frame(equipment, number, message))

    def run(self, cycles):
        for _ in range(cycles):
            self.step()
        return self.inputs

    def with_twin(self, **changes):
        self.twin = changes
        self.run(10)
        return self
