"""The state of each trackside object, from the source that the mode calls for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

from atp_runtime.authority.beacon_variants import BeaconVariants
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.authority import AuthoritySettings
from atp_runtime.data.track_objects import Coercion, Variant, Zone, ZoneKind
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import CbiVariants, Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from net.loop_hours import REPORT_AGE_MAX
from net.records import Record

_NO_REPORT: Final = CbiVariants(bits=0, age_cycles=REPORT_AGE_MAX)


class BlockModeReading(Record):
    """One variant, as block mode knows it. The defaults are those of one that it does not know."""

    permissive: bool = False
    remaining_cycles: int = 0
    production_age_cycles: int = REPORT_AGE_MAX
    """Its age, and the time that its source takes to produce it."""


@dataclass(slots=True, init=False)
class Variants:
    beacon: BeaconVariants
    _logical: LogicalInputs
    _from_zc: Mapping[int, int]
    _from_cbis: Mapping[int, CbiVariants]
    _settings: AuthoritySettings

    def __init__(self, data: VitalData) -> None:
        self.beacon = BeaconVariants(data)
        self._logical = LogicalInputs()
        self._from_zc = {}
        self._from_cbis = {}
        self._settings = data.settings.authority

    def step(self, inputs: Inputs, kinematics: Kinematics, previous_position: Position) -> None:
        self._logical = inputs.logical
        self._from_zc = inputs.cbtc_variants
        self._from_cbis = inputs.cbi_variants
        usable = inputs.logical.bm_variant_valid_while_temporally_valid
        self.beacon.step(usable, kinematics, previous_position.envelope)

    def is_permissive(self, variant: Variant) -> bool:
        """Rule: BlockModeUsed. With block mode selected, variants come from beacons and the CBIs,
        and else from the ZC.
        """
        if self._logical.block_mode_used:
            return self.block_mode_reading(variant).permissive
        return bool(self._from_zc.get(variant.section, 0) >> variant.section_index & 1)

    def is_restrictive(self, zone: Zone) -> bool:
        """Rule: CoercedVariants. A zone may be forced permissive, or else forced restrictive,
        before its variant counts.

        A BSR cannot be forced restrictive.
        """
        if self._is_coerced_permissive(zone.coercion):
            return False
        if zone.kind is not ZoneKind.BSR and self._is_coerced_restrictive(zone.coercion):
            return True
        return zone.variant is None or not self.is_permissive(zone.variant)

    def block_mode_reading(self, variant: Variant) -> BlockModeReading:
        """Rule: BMvariantValidWhileTemporallyValid. Block-mode variants count only while their
        input allows, and until they are too old.
        """
        if not self._logical.bm_variant_valid_while_temporally_valid:
            return BlockModeReading()
        settings = self._settings
        if self.is_radio_preferred(variant):
            report = self._from_cbis[variant.cbi]
            age_cycles = report.age_cycles
            is_set = bool(report.bits >> variant.cbi_index & 1)
            remaining_cycles = settings.variants_bm_full_validity_cycles - age_cycles
            age_cycles += settings.variants_bm_production_latency_radio_cycles
        elif not self.beacon.carries(variant):
            return BlockModeReading()
        else:
            is_set, remaining_cycles = self.beacon.read(variant)
            age_cycles = self.beacon.bm_beacon_read_age_cycles
            age_cycles += settings.variants_bm_production_latency_beacon_cycles
        if remaining_cycles < 0:
            return BlockModeReading()
        return BlockModeReading(is_set, remaining_cycles, age_cycles)

    def is_radio_preferred(self, variant: Variant) -> bool:
        """Rule: CBIvariantMoreAvailableThanBeacon. A variant that both a beacon and a CBI gave is
        taken from the more recent of the two.

        A report that a beacon has overruled stays overruled when the next beacon replaces that one.
        """
        return self.cbi_report_age_cycles(variant.cbi) < self.beacon.told_age_cycles(variant)

    def cbi_report_age_cycles(self, cbi: int) -> int:
        return self._from_cbis.get(cbi, _NO_REPORT).age_cycles

    def is_cbi_recent(self, cbi: int) -> bool:
        return self.cbi_report_age_cycles(cbi) <= self._settings.variants_bm_low_validity_cycles

    def _is_coerced_permissive(self, coercion: Coercion) -> bool:
        if coercion.permissive_input is None:
            return False
        logical = self._logical
        return (
            logical.coerced_permissive_1,
            logical.coerced_permissive_2,
            logical.coerced_permissive_3,
            logical.coerced_permissive_4,
        )[coercion.permissive_input - 1]

    def _is_coerced_restrictive(self, coercion: Coercion) -> bool:
        cbi = coercion.not_restrictive_cbi
        if cbi is not None and not self.is_cbi_recent(cbi):
            return True
        if coercion.not_restrictive_input is None:
            return False
        logical = self._logical
        return not (
            logical.not_coerced_restrictive_1,
            logical.not_coerced_restrictive_2,
            logical.not_coerced_restrictive_3,
            logical.not_coerced_restrictive_4,
        )[coercion.not_restrictive_input - 1]
