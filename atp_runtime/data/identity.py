"""Who this CPU is, and whether its twin agrees."""

from typing import Final

from atp_runtime.data.plug import DataPlugContent
from atp_runtime.data.vital_data import VitalData
from net.fields import field_values
from net.messages.dpram import Identity
from net.vocabulary import End

SAFE_APPLICATION_VERSION: Final = 1
"""Rule: SafeApplicationVersion. Raise it in each release that changes atp_runtime."""

_COMPARED: Final = {
    "train_type": "TrainType",
    "core_id": "CoreId",
    "sub_system_id": "SubSystemId",
    "zc_versions": "the TrackMap versions",
    "settings_version": "the ATPsetting version",
    "safe_application_version": "SafeApplicationVersion",
}


def identify(plug: DataPlugContent, data: VitalData) -> Identity:
    """Rules: TrainType, CoreId, SubSystemId."""
    return Identity(
        train_type=plug.cc_train_type,
        core_id=plug.cc_core_id,
        sub_system_id=plug.cc_ssid,
        zc_versions=tuple((area.id, area.version) for area in data.track_map.areas.values()),
        settings_version=data.settings.train.version,
        safe_application_version=SAFE_APPLICATION_VERSION,
    )


def core_end(identity: Identity) -> End:
    """The end that the core takes itself to be at. Any CoreId but END_1 counts as END_2."""
    return End.END_1 if identity.core_id == End.END_1 else End.END_2


def version_differences(own: Identity, twin: Identity) -> list[str]:
    """Rule: IdenticalVersionOfDualCPU. It holds when there are none."""
    theirs = field_values(twin)
    return [
        f"the CPUs differ in {_COMPARED[field]}: {mine} here, {theirs[field]} on the twin"
        for field, mine in field_values(own).items()
        if mine != theirs[field]
    ]


def doubts_about_train(own: Identity, twin: Identity, train_type_id: int) -> list[str]:
    """Rule: TrainKnown. It holds when there are none."""
    doubts = version_differences(own, twin)
    if own.train_type != train_type_id:
        doubts.append(f"the plug has train type {own.train_type}, DATA.VES has {train_type_id}")
    if own.core_id not in tuple(End):
        doubts.append(f"the plug's core id {own.core_id} is neither END_1 nor END_2")
    return doubts
