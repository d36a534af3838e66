"""The variants that the latest block-mode beacon gave."""

from dataclasses import dataclass

from atp_runtime.data.track_objects import Beacon, BlockModeData, Variant
from atp_runtime.data.vital_data import VitalData
from atp_runtime.localization.result import TrainEnvelope
from atp_runtime.odometry.result import BeaconMessage, Kinematics
from net.loop_hours import REPORT_AGE_MAX


@dataclass(slots=True, init=False)
class BeaconVariants:
    beacon_variants_updating: bool
    used_bm_beacon_id: int | None
    bm_beacon_read_age_cycles: int
    bm_beacon_variants: int
    """The bits of the telegram."""
    _bit_and_validity: dict[Variant, tuple[int, int]]
    _cycle: int
    _age_zero_at: dict[Variant, int]
    """For each variant that any beacon has told of, so no larger than the map."""
    _was_localized: bool
    _data: VitalData

    def __init__(self, data: VitalData) -> None:
        self.beacon_variants_updating = False
        self.used_bm_beacon_id = None
        self._cycle = 0
        self._age_zero_at = {}
        self._was_localized = False
        self._data = data
        self._discard()

    def step(self, usable: bool, kinematics: Kinematics, envelope: TrainEnvelope | None) -> None:
        """Rule: BeaconVariantsUpdating. In block mode, a moving train takes the variants of each
        beacon that faces its way.

        `envelope` is the previous cycle's.
        """
        self._cycle += 1
        location_lost = self._was_localized and envelope is None
        self._was_localized = envelope is not None
        message = (
            kinematics.new_beacon if usable and not kinematics.train_filtered_stopped else None
        )
        self.beacon_variants_updating = False
        if message is not None:
            beacon = self._data.track_map.beacons[message.id]
            if beacon.block_mode is not None and _applies(beacon, envelope):
                self._update(message, beacon.block_mode, location_lost)
                return
        self._keep(usable and not location_lost, envelope)

    def carries(self, variant: Variant) -> bool:
        return variant in self._bit_and_validity

    def told_age_cycles(self, variant: Variant) -> int:
        """Since a beacon last told of it, even one that has been dropped."""
        zero_at = self._age_zero_at.get(variant)
        return REPORT_AGE_MAX if zero_at is None else self._cycle - zero_at

    def read(self, variant: Variant) -> tuple[bool, int]:
        """The bit as it was read, and the cycles left to it: negative once it has expired."""
        bit, validity_cycles = self._bit_and_validity[variant]
        is_set = bool(self.bm_beacon_variants >> bit & 1)
        return is_set, validity_cycles - self.bm_beacon_read_age_cycles

    def _update(self, message: BeaconMessage, meaning: BlockModeData, location_lost: bool) -> None:
        """Rule: BMbeaconVariants. Only the latest beacon's variants are kept, each for no longer
        than its validity time.
        """
        self.beacon_variants_updating = True
        self.used_bm_beacon_id = message.id
        if location_lost or message.default_message or not message.block_mode_variant_available:
            self._discard()
            return
        full_cycles = self._data.settings.authority.variants_bm_full_validity_cycles
        self.bm_beacon_read_age_cycles = 1
        self.bm_beacon_variants = message.variants
        self._bit_and_validity = {
            each.variant: (bit, min(each.validity_cycles, full_cycles))
            for bit, each in enumerate(meaning.variants)
        }
        self._age_zero_at.update(dict.fromkeys(self._bit_and_validity, self._cycle - 1))

    def _keep(self, usable: bool, envelope: TrainEnvelope | None) -> None:
        """Rule: UsedBMbeaconId. The beacon in use is dropped with block mode or the location, or if
        it faces backward.
        """
        if self.used_bm_beacon_id is None:
            return
        full_cycles = self._data.settings.authority.variants_bm_full_validity_cycles
        if not usable or not _applies(
            self._data.track_map.beacons[self.used_bm_beacon_id], envelope
        ):
            self.used_bm_beacon_id = None
            self._discard()
        elif self.bm_beacon_read_age_cycles >= full_cycles:
            self._discard()
        else:
            self.bm_beacon_read_age_cycles += 1

    def _discard(self) -> None:
        self.bm_beacon_read_age_cycles = REPORT_AGE_MAX
        self.bm_beacon_variants = 0
        self._bit_and_validity = {}


def _applies(beacon: Beacon, envelope: TrainEnvelope | None) -> bool:
    """Whether the beacon speaks to trains that face as this one does, for all that is known."""
    if envelope is None:
        return True
    # Astride a pole, the front's orientation is not the train's direction over the beacon.
    span = envelope.path.span_in(beacon.block)
    direction = envelope.front_max.orientation if span is None else span.direction
    return beacon.block_mode is not None and beacon.block_mode.direction is direction
