"""The end of authority that the zone controller gives."""

from dataclasses import dataclass

from atp_runtime.data.track_map import Span, VariantLookup
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs, ReceivedEoa
from atp_runtime.localization.result import Position, TrainEnvelope
from net.records import Record
from net.vocabulary import Direction, Location


class ValidEoa(Record):
    location: Location
    distance_mm: int
    """From the minimum front location."""
    validity_cycles: int


@dataclass(slots=True, init=False)
class CbtcAuthority:
    train_in_smi_zone: bool
    cbtc_mode_eoa_valid: bool
    _data: VitalData

    def __init__(self, data: VitalData) -> None:
        self.train_in_smi_zone = self.cbtc_mode_eoa_valid = False
        self._data = data

    def step(
        self, inputs: Inputs, speed_max_mm_s: int, position: Position, is_permissive: VariantLookup
    ) -> ValidEoa | None:
        """Rule: CBTCmodeEOAvalid. The ZC's authority holds while it is fresh, for our front, and
        ahead within reach.

        At low speed in an SMI zone, the EOA without spacing applies instead of the classic one;
        neither stands in for the other.
        """
        envelope = position.envelope
        self.train_in_smi_zone = envelope is not None and _is_in_smi_zone(envelope, speed_max_mm_s)
        if self.train_in_smi_zone:
            received = inputs.without_spacing_eoa
        else:
            received = inputs.classic_eoa if position.train_located_on_known_path else None
        eoa = None
        if (
            envelope is not None
            and received is not None
            and received.front_end is position.train_front_end
            and not inputs.logical.block_mode_used
        ):
            eoa = self._reached(received, envelope.front_min, is_permissive)
        self.cbtc_mode_eoa_valid = eoa is not None
        return eoa

    def _reached(
        self, received: ReceivedEoa, front_min: Location, is_permissive: VariantLookup
    ) -> ValidEoa | None:
        reach_mm = self._data.settings.authority.eoa_max_distance_mm
        abscissa_mm = received.abscissa_mm
        # One step further, so that an EOA at the very limit is seen in either block of a boundary.
        for span in self._data.track_map.walk(front_min, reach_mm + 1, is_permissive).spans:
            if span.block.id != received.block:
                continue
            distance_mm = span.distance_to(abscissa_mm)
            exists = 0 <= abscissa_mm <= span.block.length_mm or (
                self.train_in_smi_zone and _is_past_track_end(span, abscissa_mm)
            )
            if exists and 0 <= distance_mm <= reach_mm:
                location = Location(received.block, abscissa_mm, span.direction)
                return ValidEoa(location, distance_mm, received.validity_cycles)
        return None


def _is_in_smi_zone(envelope: TrainEnvelope, speed_max_mm_s: int) -> bool:
    abscissa_mm = envelope.front_max.abscissa_mm
    return any(
        zone.low_mm <= abscissa_mm <= zone.high_mm and speed_max_mm_s < zone.speed_mm_s
        for zone in envelope.path.spans[-1].block.zones
        if zone.kind is ZoneKind.SMI
    )


def _is_past_track_end(span: Span, abscissa_mm: int) -> bool:
    is_past = (
        abscissa_mm > span.block.length_mm if span.direction is Direction.UP else abscissa_mm < 0
    )
    return is_past and not span.block.heading(span.direction).connections
