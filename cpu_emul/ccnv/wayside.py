"""What the CCNV learns of the line from the ground's answers as it relays them."""

from typing import Final

from atp_runtime.data.track_objects import Block, SpeedSection, Variant, Zone
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import TsrTable
from atp_runtime.inputs.tsr import lay_out
from net.addresses import number_of
from net.frames import Envelope
from net.messages.ground import CbiVariantReport, LcReport, ZcReport
from net.records import Record
from net.variant_bits import unpack_bits
from net.vocabulary import CYCLE_MS

OVERHEARD: Final = (ZcReport, LcReport, CbiVariantReport)
_LC_NOTICE_MS: Final = 30_000
"""The ATO gives the LC's data up this long before the ATP does, so as to brake in time."""


class _Variants(Record):
    lapses_ms: int
    bits: int


_UNHEARD: Final = _Variants(lapses_ms=0, bits=0)


class Wayside:
    def __init__(self, data: VitalData) -> None:
        self._track_map = data.track_map
        inputs = data.settings.inputs
        self._default_tsr_mm_s = inputs.tsr_default_limit_speed_mm_s
        self._zc_validity_ms = inputs.cbtc_variant_validity_cycles * CYCLE_MS
        self._cbi_validity_ms = data.settings.authority.variants_bm_low_validity_cycles * CYCLE_MS
        self._tsr_validity_ms = _with_notice_ms(inputs.tsr_validity_cycles)
        self._version_validity_ms = _with_notice_ms(inputs.version_authorization_validity_cycles)
        self._sections: dict[int, _Variants] = {}
        self._cbis: dict[int, _Variants] = {}
        self._lc_heard_ms: dict[int, int] = {}
        self._authorized_zcs: dict[int, tuple[int, ...]] = {}
        self._tsrs: dict[int, dict[int, SpeedSection]] = {}
        self._listing_lcs: set[int] = set()
        self.now_ms = 0
        self.block_mode = False

    def overhear(self, now_ms: int, envelope: Envelope) -> None:
        """Raises FrameError if a TSR does not fit the map."""
        message, sender = envelope.message, number_of(envelope.source)
        if isinstance(message, ZcReport):
            for variants in message.variants:
                self._sections[variants.section] = _Variants(
                    now_ms + self._zc_validity_ms, unpack_bits(variants.bits)
                )
        elif isinstance(message, CbiVariantReport):
            self._cbis[sender] = _Variants(
                now_ms + self._cbi_validity_ms, unpack_bits(message.bits)
            )
        elif isinstance(message, LcReport):
            self._listing_lcs.discard(sender)
            if message.tsrs is not None:
                self._tsrs[sender] = lay_out(message.tsrs, self._track_map)
                self._listing_lcs.add(sender)
            self._authorized_zcs[sender] = message.authorized_zcs
            self._lc_heard_ms[sender] = now_ms

    def hears(self, cbi: int) -> bool:
        return self.now_ms < self._cbis.get(cbi, _UNHEARD).lapses_ms

    def is_permissive(self, variant: Variant) -> bool:
        if self.block_mode:
            held, index = self._cbis.get(variant.cbi, _UNHEARD), variant.cbi_index
        else:
            held, index = self._sections.get(variant.section, _UNHEARD), variant.section_index
        return self.now_ms < held.lapses_ms and bool(held.bits >> index & 1)

    def is_restrictive(self, zone: Zone) -> bool:
        """A zone that the project may force permissive is taken to be so in block mode."""
        if self.block_mode and zone.coercion.permissive_input is not None:
            return False
        return zone.variant is None or not self.is_permissive(zone.variant)

    def restriction(self, block: Block) -> SpeedSection | None:
        """What the LC imposes on a block: a TSR, or a halt if its version is not authorized."""
        lc = self._track_map.areas[block.zc].lc
        age_ms = self.now_ms - self._lc_heard_ms.get(lc, 0)
        authorized = self._authorized_zcs.get(lc, ()) if age_ms < self._version_validity_ms else ()
        if block.zc not in authorized and not self.block_mode:
            return SpeedSection(0, block.length_mm, 0)
        current = frozenset(self._listing_lcs if age_ms < self._tsr_validity_ms else ())
        table = TsrTable(self._tsrs.get(lc, {}), current, self._default_tsr_mm_s)
        return table.restriction(block, lc)


def _with_notice_ms(validity_cycles: int) -> int:
    validity_ms = validity_cycles * CYCLE_MS
    return validity_ms - min(_LC_NOTICE_MS, validity_ms // 10)
