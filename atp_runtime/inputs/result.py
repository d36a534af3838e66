"""What the inputs area hands to the rest of the cycle. Whatever is too old is already gone."""

from collections.abc import Mapping

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Block, SpeedSection
from net.loop_hours import INVALID_LOOP_HOUR
from net.messages.ground import PsdState
from net.messages.onboard import NonVitalRequest, SyncReport
from net.messages.rbc import BlockPart, Overlap, RbcOrder
from net.records import Record
from net.vocabulary import End


class ReceivedEoa(Record):
    front_end: End
    block: int
    abscissa_mm: int
    validity_cycles: int
    """What is left, this cycle included: at least 1."""


class TsrTable(Record):
    """The temporary speed restrictions in force."""

    by_block: Mapping[int, SpeedSection]
    """From each LC's last list, valid or not."""
    current_lcs: frozenset[int]
    """The blocks of any other LC are wholly restricted: to the default speed, or a lower TSR's."""
    default_speed_mm_s: int

    def restriction(self, block: Block, lc: int) -> SpeedSection | None:
        tsr = self.by_block.get(block.id)
        if lc in self.current_lcs:
            return tsr
        last_mm_s = self.default_speed_mm_s if tsr is None else tsr.speed_mm_s
        return SpeedSection(0, block.length_mm, min(last_mm_s, self.default_speed_mm_s))


class CbiVariants(Record):
    bits: int
    age_cycles: int


class PsdReport(Record):
    """A CI_IOstatus that came in this cycle, newer than that CBI's last."""

    doors: tuple[PsdState, ...]
    age_cycles: int


class RbcTerms(Record):
    """What the RBC adds to the ZC's end of authority."""

    on_sight: tuple[BlockPart, ...] = ()
    overlap: Overlap | None = None
    timer_cycles: int | None = None
    """Left from this cycle."""


class Inputs(Record):
    atp_time: int
    tsr_table: TsrTable
    request: NonVitalRequest = NonVitalRequest()
    """The restrictive default unless `ato_control_time_valid`."""
    ato_control_time_valid: bool = False
    logical: LogicalInputs = LogicalInputs()
    latest_viom_loop_hours: tuple[int, int] = (INVALID_LOOP_HOUR, INVALID_LOOP_HOUR)
    other_atp: SyncReport | None = None
    latest_time_other_core: int = INVALID_LOOP_HOUR
    other_atp_versions_match: bool = False
    incompatible_distant_atp: bool = False
    classic_eoa: ReceivedEoa | None = None
    without_spacing_eoa: ReceivedEoa | None = None
    cbtc_variants: Mapping[int, int] = {}
    """The bits of each line section whose variants are valid."""
    authorized_zcs: frozenset[int] = frozenset()
    ground_times: Mapping[int, int] = {}
    """GroundTimeReference, for each LC with which it is valid."""
    cbi_variants: Mapping[int, CbiVariants] = {}
    """The latest report of each CBI that has sent one, however old."""
    cbi_variant_requests: Mapping[int, int] = {}
    """The CBI's loop hour in the latest CcVariantRequest, for each CBI that has sent one."""
    cbi_loop_hours: Mapping[int, int] = {}
    """The loop hour in the latest CiStatus of each CBI, for a CiSetting to echo."""
    psd_reports: tuple[PsdReport, ...] = ()
    free_ends: tuple[bool, bool] = (False, False)
    """Whether END_1, and END_2, is proven not coupled."""
    rbc_orders: tuple[RbcOrder, ...] = ()
    rbc_terms: RbcTerms | None = None
    """None while the RBC is not heard."""
