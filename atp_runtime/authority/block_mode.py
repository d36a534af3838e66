"""The authority of block mode. It has no location: restrictive signals bound the run."""

from dataclasses import dataclass

from atp_runtime.authority.variants import Variants
from atp_runtime.data.track_map import VariantLookup
from atp_runtime.data.track_objects import Signal
from atp_runtime.data.vital_data import VitalData
from atp_runtime.localization.result import Position
from net.vocabulary import Direction, Location


@dataclass(slots=True, init=False)
class BlockModeAuthority:
    train_in_bm_initial_zone: bool
    bm_initial_zone_age_cycles: int
    cbi_variant_more_available_than_beacon: bool
    """For the signal of the initialization zone."""
    bm_variants_received_after_entering: bool
    block_mode_eoa_valid: bool
    _zone_signal: Signal | None
    _data: VitalData

    def __init__(self, data: VitalData) -> None:
        self.train_in_bm_initial_zone = False
        self.bm_initial_zone_age_cycles = 0
        self.cbi_variant_more_available_than_beacon = False
        self.bm_variants_received_after_entering = False
        self.block_mode_eoa_valid = False
        self._zone_signal = None
        self._data = data

    def step(self, position: Position, variants: Variants, forfeited: bool) -> None:
        """Rule: BlockModeEOAvalid. Authority starts before an initialization signal seen clear
        since the train came near.

        It then holds until it is forfeited, or the path is in doubt.
        """
        envelope = position.envelope
        signal = None
        if envelope is not None:
            signal = self._initialization_signal(envelope.front_min, variants.is_permissive)
        self._age_zone(signal)
        is_clear = self._is_freshly_clear(signal, variants)
        if forfeited or not position.train_located_on_known_path:
            self.block_mode_eoa_valid = False
        elif is_clear:
            self.block_mode_eoa_valid = True

    def _initialization_signal(
        self, front_min: Location, is_permissive: VariantLookup
    ) -> Signal | None:
        """The last signal before the next block boundary, if both are near and it initializes."""
        track_map = self._data.track_map
        length_mm = self._data.settings.authority.bm_init_area_length_mm
        is_up = front_min.orientation is Direction.UP
        boundary_mm = track_map.blocks[front_min.block].length_mm if is_up else 0
        if abs(boundary_mm - front_min.abscissa_mm) > length_mm:
            return None
        looking_back = Location(front_min.block, boundary_mm, front_min.orientation.opposite)
        nearest, nearest_mm = None, length_mm + 1
        for span in track_map.walk(looking_back, length_mm, is_permissive).spans:
            for signal in span.block.signals:
                distance_mm = span.distance_to(signal.abscissa_mm)
                if signal.direction is not span.direction and distance_mm < nearest_mm:
                    nearest, nearest_mm = signal, distance_mm
        return nearest if nearest is not None and nearest.bm_initialization else None

    def _age_zone(self, signal: Signal | None) -> None:
        if signal != self._zone_signal:
            self.bm_initial_zone_age_cycles = 0
        self._zone_signal = signal
        self.train_in_bm_initial_zone = signal is not None
        self.bm_initial_zone_age_cycles += int(self.train_in_bm_initial_zone)

    def _is_freshly_clear(self, signal: Signal | None, variants: Variants) -> bool:
        """A signal seen clear before the train entered the zone may have been clear for another."""
        if signal is None:
            self.cbi_variant_more_available_than_beacon = False
            self.bm_variants_received_after_entering = False
            return False
        reading = variants.block_mode_reading(signal.variant)
        is_fresh = reading.production_age_cycles < self.bm_initial_zone_age_cycles
        self.cbi_variant_more_available_than_beacon = variants.is_radio_preferred(signal.variant)
        self.bm_variants_received_after_entering = is_fresh
        return is_fresh and reading.permissive
