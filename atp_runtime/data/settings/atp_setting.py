"""All of a project's vital settings."""

from atp_runtime.data.settings.authority import AuthoritySettings
from atp_runtime.data.settings.doors import DoorSettings
from atp_runtime.data.settings.etcs import EtcsSettings
from atp_runtime.data.settings.inputs import InputSettings
from atp_runtime.data.settings.localization import LocalizationSettings
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.data.settings.outputs import OutputSettings
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.data.settings.train import TrainSettings
from net.records import Record


class AtpSetting(Record):
    train: TrainSettings
    inputs: InputSettings
    odometry: OdometrySettings
    localization: LocalizationSettings
    authority: AuthoritySettings
    supervision: SupervisionSettings
    doors: DoorSettings
    outputs: OutputSettings
    etcs: EtcsSettings
