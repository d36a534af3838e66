"""Between a core, its CCNV, the VIOMs and the other core. The CCNVs relay every frame."""

from enum import IntEnum
from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.ports import Out
from net.records import Record
from net.vocabulary import End, Location


class ViomInputs(Record):
    """From each VIOM unit to each ATP, every cycle."""

    inputs: int
    loop_hour: int
    echoed_loop_hour: int


class ViomOut(Record):
    """One CPU's order to one VIOM. It travels only as a half frame, inside a ViomOrder."""

    ports: int
    loop_hour: int
    echoed_loop_hour: int
    vital_time: int
    """The number of cycles since boot, from which the VIOM predicts Trace and Dt."""
    trace: int
    dt: int
    safe_timer_failed: bool
    master: bool


class ViomOrder(Record):
    """Both CPUs' ViomOut side by side, each under its own check word. The VIOM votes."""

    cpu_1: bytes
    cpu_2: bytes


class PsdView(Record):
    """What a core knows of the platform doors on one side of the train."""

    psd_id: int
    validity_cycles: int
    closed: bool


class SharedLocation(Record):
    ext_1: Location
    ext_2: Location
    uncertainty_mm: int
    located_on_known_path: bool
    located_with_mem_location: bool
    motion_since_last_reloc_mm: int
    motion_since_mem_loc_mm: int


class SyncReport(Record):
    """From each ATP to the other, every cycle. Pairs are for sides A and B."""

    loop_hour: int
    echoed_loop_hour: int
    core_id: int
    sub_system_id: int
    settings_version: int
    safe_application_version: int
    zc_versions: tuple[tuple[int, int], ...]
    location: SharedLocation | None
    train_filtered_stopped: bool
    enable_door_opening: tuple[bool, bool]
    psd_opening_order: bool
    psds: tuple[PsdView | None, PsdView | None]
    overlap_expired: bool


class ReferenceSpeed(Record):
    """An independent judgement of whether the train moves, to detect a locked axle."""

    available: bool = False
    under_threshold: bool = False


class PsdOrder(IntEnum):
    NO_ACTION = 0
    OPEN = 1
    CLOSE = 2


class PsdOperation(Record):
    psd_id: int
    order: PsdOrder


class NonVitalRequest(Record):
    """From a CCNV to its ATP, every cycle. The defaults are what holds when the CCNV is silent."""

    loop_hour: int = 0
    selected_front_end: End | None = None
    references: tuple[ReferenceSpeed, ReferenceSpeed] = (ReferenceSpeed(), ReferenceSpeed())
    emergency_braking_not_requested: bool = False
    parking_braking_not_requested: bool = False
    master_cc_core: bool = False
    route_set_not_needed: bool = False
    psd_operations: tuple[PsdOperation | None, PsdOperation | None] = (None, None)
    """For sides A and B."""
    ntp_time_s: int | None = None
    enabled_ports: tuple[int, int] = (Out.ALL, Out.ALL)
    """For VIOM1 and VIOM2: a cleared bit disables that channel."""
    nvid: int = 0
    """Non-vital inputs 1 to 40, from bit 0."""
    cancel_signal: bool = False
    overlap_release: bool = False
    polled_cbis: tuple[int, ...] = ()
    driver_acknowledges: bool = False
    """Whatever ETCS has asked him to."""


class BootReport(Record):
    """The part of the data plug that the CCNV and the data logger (DLU) need."""

    sub_system_id: int
    train_type: int
    core_id: int
    dlu_ip_blue: str
    dlu_ip_red: str


class AtpStatus(Record):
    """From an ATP to its CCNV, every cycle: what the election, the ATO and the display need."""

    loop_hour: int
    operational: bool
    """False when all outputs are held restrictive, whatever the train does."""
    valid_train_kinematic: bool
    calibrated: bool
    train_filtered_stopped: bool
    train_max_speed_mm_s: int
    train_min_speed_mm_s: int
    front_end: End
    front_min: Location | None
    uncertainty_mm: int
    block_mode_used: bool
    end_of_authority_valid: bool
    eoa_distance_mm: int | None
    """From `front_min`."""
    eoa_validity_cycles: int
    enable_door_opening: tuple[bool, bool]
    psds: tuple[PsdView | None, PsdView | None]
    emergency_brake: bool
    parking_brake: bool
    emergency_causes: tuple[str, ...]
    route_guaranteed: bool = False
    """RouteExclusivityGuaranteed, toward the front end."""
    mem_location_not_confirmed: bool = False
    advised_speed_mm_s: int | None = None
    """Under ETCS, the ceiling, or the lower speed at which its indication to brake begins."""


KINDS: Final[tuple[Kind, ...]] = (
    Kind(11, ViomInputs, Equipment.VIOM_UNIT, vital=True),
    Kind(12, ViomOrder, Equipment.ATP, vital=False),
    Kind(13, ViomOut, Equipment.ATP, vital=True),
    Kind(14, NonVitalRequest, Equipment.CCNV, vital=False),
    Kind(15, BootReport, Equipment.CPU, vital=False),
    Kind(16, AtpStatus, Equipment.CPU, vital=False),
    Kind(21, SyncReport, Equipment.ATP, vital=True),
)
