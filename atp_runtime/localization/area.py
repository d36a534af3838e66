"""Localization's part of a cycle."""

from dataclasses import dataclass
from enum import IntEnum

from atp_runtime.data.identity import core_end
from atp_runtime.data.track_map import VariantLookup
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.beacons import BeaconInitialization, end_2_offsets
from atp_runtime.localization.front_end import FrontEnd
from atp_runtime.localization.geometry import Fix, Located, Track, envelope_of
from atp_runtime.localization.memory import LocationMemory
from atp_runtime.localization.other_atp import OtherAtpLocation, shared
from atp_runtime.localization.record import LocationRecord
from atp_runtime.localization.result import Position
from atp_runtime.localization.train_location import TrainLocation
from atp_runtime.localization.zones import zone_inputs
from atp_runtime.odometry.result import Kinematics
from net.messages.dpram import Identity
from net.messages.onboard import SharedLocation
from net.vocabulary import Direction, End


class LocalizationState(IntEnum):
    NOT_LOCALIZED = 0
    MOVING_INIT = 1
    LOCALIZED_NOT_CONFIRMED = 2
    LOCALIZED_CONFIRMED = 3


@dataclass(slots=True, init=False)
class LocalizationArea:
    front_end: FrontEnd
    on_beacons: BeaconInitialization
    on_other_atp: OtherAtpLocation
    on_memory: LocationMemory
    location: TrainLocation
    record: LocationRecord

    localization_state: LocalizationState
    location_path_known: bool
    location_uncertainty_mm: int | None
    train_front_orientation: Direction | None
    _data: VitalData
    _antenna_mm: int

    def __init__(self, data: VitalData, identity: Identity, memory: bytes) -> None:
        antenna_1_mm, antenna_2_mm = data.settings.train.end_2_beacon_antenna_distance_mm
        antenna_mm = antenna_1_mm if core_end(identity) is End.END_1 else antenna_2_mm
        self.front_end = FrontEnd()
        self.on_beacons = BeaconInitialization(data.settings, antenna_mm)
        self.on_other_atp = OtherAtpLocation()
        self.on_memory = LocationMemory(identity, memory)
        self.location = TrainLocation(data.settings, antenna_mm)
        self.record = LocationRecord()
        self._data = data
        self._antenna_mm = antenna_mm
        self._show_state(Position())

    @property
    def memory(self) -> bytes:
        """What the non-volatile store should hold now."""
        return self.on_memory.image

    def step(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        is_permissive: VariantLookup,
        block_mode_eoa_was_valid: bool,
    ) -> Position:
        track = Track(self._data.track_map, is_permissive, self._data.settings.train.length_mm)
        front_end = self.front_end.step(inputs, kinematics)
        offer = None if self.location.train_localized else self.on_memory.offer(track, kinematics)
        initial = self._initial_fix(track, inputs, kinematics, offer)
        located = self.location.step(
            track, initial, inputs.logical, kinematics, block_mode_eoa_was_valid
        )
        if located is None:
            position = Position(front_end, shared=offer)
        else:
            position = self._position(located, front_end)
        self.on_memory.update(kinematics, located if position.location_confirmed else None)
        self._show_state(position)
        self.record.step(
            None if located is None else located.fix,
            position.envelope,
            self.location.before_reloc,
            self._beacon_offsets(kinematics),
        )
        return position

    def _beacon_offsets(self, kinematics: Kinematics) -> tuple[int, int] | None:
        if kinematics.new_beacon is None:
            return None
        beacon = self._data.track_map.beacons[kinematics.new_beacon.id]
        return end_2_offsets(beacon, self._antenna_mm, kinematics)

    def _initial_fix(
        self, track: Track, inputs: Inputs, kinematics: Kinematics, offer: SharedLocation | None
    ) -> Fix | None:
        """Rule: InitialTrainLocation. The first location comes from the other core, else from
        memory, else from beacons.
        """
        was_localized = self.location.train_localized
        heard = self.on_other_atp.heard_at_standstill(inputs, kinematics)
        cog_mm = kinematics.cog_length_max_mm
        from_other_atp = self.on_other_atp.step(track, None if was_localized else heard, cog_mm)
        from_memory = self.on_memory.recall(track, offer, heard, cog_mm)
        from_beacons = self.on_beacons.step(track, kinematics, was_localized)
        return from_other_atp or from_memory or from_beacons

    def _position(self, located: Located, front_end: End) -> Position:
        estimate, pedigree, occupied = located.fix.estimate, located.fix.pedigree, located.occupied
        inside_zones, clear_of_zones = zone_inputs(occupied)
        return Position(
            train_front_end=front_end,
            envelope=envelope_of(occupied, estimate.uncertainty_mm, front_end),
            train_located_on_known_path=pedigree.path_known,
            location_confirmed=pedigree.path_known and not pedigree.from_memory,
            mem_location_not_confirmed=pedigree.from_memory,
            train_realignment_on_beacon=self.location.train_realignment_on_beacon,
            permissive_zone_inputs=inside_zones,
            not_restrictive_zone_inputs=clear_of_zones,
            shared=shared(located),
        )

    def _show_state(self, position: Position) -> None:
        """Rule: TrainFrontOrientation. The front's orientation is that of the outer point of the
        end that is the front.
        """
        envelope = position.envelope
        self.train_front_orientation = None if envelope is None else envelope.front_max.orientation
        self.location_uncertainty_mm = None if envelope is None else envelope.uncertainty_mm
        self.location_path_known = position.train_located_on_known_path
        if position.location_confirmed:
            self.localization_state = LocalizationState.LOCALIZED_CONFIRMED
        elif envelope is not None:
            self.localization_state = LocalizationState.LOCALIZED_NOT_CONFIRMED
        elif self.on_beacons.moving_initial_by_beacon:
            self.localization_state = LocalizationState.MOVING_INIT
        else:
            self.localization_state = LocalizationState.NOT_LOCALIZED
