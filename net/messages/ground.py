"""Over the radio, between a core and the ZC, the LC and the CBI.

A core sends from its ATP address. The ground answers to the train's CC address, through both
CCNVs; the echoed loop hour tells which core asked. Variant n is bit n of a little-endian `bits`.
"""

from enum import IntEnum
from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.records import Record
from net.vocabulary import Direction, End

NO_BLOCK: Final = 0
"""Stands for no place: blocks are numbered from 1."""


class MonitoringMode(IntEnum):
    OTHERS = 0
    RMF = 1
    RMR = 2


class ReportedEnd(Record):
    """The minimum location of head or tail, facing outward. Block 0 when not localized."""

    cab: End
    orientation: Direction | None
    block: int
    abscissa_half_m: int
    free: bool
    """Proven not coupled."""


class LocationReport(Record):
    train_id: int
    head: ReportedEnd
    tail: ReportedEnd
    error_half_m: int
    localized: bool
    location_confirmed: bool
    immobilized: bool
    route_set_not_needed: bool
    correct_docking: bool
    speed_kmh: int
    monitoring_mode: MonitoringMode
    signal_override: bool
    atc_controlled: bool
    authorized_zcs: tuple[int, ...]
    loop_hour: int
    ground_time: int
    """The ATP's estimate of the ground's loop hour, by which the ZC dates the report."""


class Eoa(Record):
    block: int
    abscissa_half_m: int
    made_at: int
    """The ZC's loop hour."""


class SectionVariants(Record):
    section: int
    bits: bytes
    made_at: int


class ZcReport(Record):
    """The answer to a location report. It has no EOA if that report had no location."""

    echoed_loop_hour: int
    zc_loop_hour: int
    front_end: End
    classic: Eoa | None
    without_spacing: Eoa | None
    variants: tuple[SectionVariants, ...]


class VersionReport(Record):
    train_id: int
    settings_version: int
    safe_application_version: int
    zc_versions: tuple[tuple[int, int], ...]
    loop_hour: int


class Tsr(Record):
    """A temporary speed restriction from `start` in its first block to `end` in its last."""

    speed_kmh: int
    blocks: tuple[int, ...]
    start_half_m: int
    end_half_m: int


class LcReport(Record):
    """The answer to a version report."""

    echoed_loop_hour: int
    ground_time: int
    authorized_zcs: tuple[int, ...]
    tsrs: tuple[Tsr, ...] | None
    """None when the TSR part is absent, which is not the same as having no TSR."""


class CbiVariantRequest(Record):
    """A core asks a CBI for its variants, in block mode."""

    train_id: int
    loop_hour: int


class CbiVariantReport(Record):
    echoed_loop_hour: int
    bits: bytes


class CcVariantRequest(Record):
    """A CBI asks the train whether it may release an overlap."""

    cbi_loop_hour: int


class CcVariantReport(Record):
    train_id: int
    echoed_cbi_loop_hour: int
    overlap_releasable: bool


class PsdSetting(Record):
    psd_id: int
    code: int
    """The door's opening, closing or no-action code, from the track map."""


class CiSetting(Record):
    """Orders to the platform doors on sides A and B. An order counts only with a fresh echo."""

    train_id: int
    loop_hour: int
    echoed_cbi_loop_hour: int
    settings: tuple[PsdSetting | None, PsdSetting | None]


class PsdState(Record):
    psd_id: int
    closed: bool


class CiStatus(Record):
    """The answer to a CiSetting."""

    echoed_loop_hour: int
    cbi_loop_hour: int
    doors: tuple[PsdState, ...]


KINDS: Final[tuple[Kind, ...]] = (
    Kind(64, LocationReport, Equipment.ATP, vital=True),
    Kind(20, ZcReport, Equipment.ZC, vital=True),
    Kind(101, VersionReport, Equipment.ATP, vital=True),
    Kind(45, LcReport, Equipment.LC, vital=True),
    Kind(4, CbiVariantRequest, Equipment.ATP, vital=True),
    Kind(104, CbiVariantReport, Equipment.CBI, vital=True),
    Kind(3, CcVariantRequest, Equipment.CBI, vital=True),
    Kind(103, CcVariantReport, Equipment.ATP, vital=True),
    Kind(110, CiSetting, Equipment.ATP, vital=True),
    Kind(111, CiStatus, Equipment.CBI, vital=True),
)
