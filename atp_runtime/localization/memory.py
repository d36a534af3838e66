"""The location that a train asleep in a sleeping zone keeps across a loss of power."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import Path
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.localization.geometry import (
    STANDSTILL_PLAY_COGS,
    Estimate,
    Fix,
    Located,
    Pedigree,
    Track,
)
from atp_runtime.localization.other_atp import is_offer, laid_on, shared
from atp_runtime.localization.zones import lies_within, zones_touched
from atp_runtime.odometry.result import Kinematics
from net.messages.dpram import Identity
from net.messages.onboard import SharedLocation
from net.records import Record, replace
from net.sealed_files import SealedFileError, read_sole_record, write_file

_TAG: Final = b"MLOC"
_FORMAT: Final = 1


class SleepZone(Record):
    id: int
    version: int


class MemLocation(Record):
    sub_system_id: int
    train_type: int
    sleep_zone: SleepZone
    location: SharedLocation


@dataclass(slots=True, init=False)
class LocationMemory:
    mem_location_stored: bool
    train_presumably_localized: bool
    _image: bytes
    _recalled: MemLocation | None
    _was_wheel_stopped: bool
    _identity: Identity

    def __init__(self, identity: Identity, image: bytes) -> None:
        self._identity = identity
        self._recalled = _read(image, identity)
        self._image = b"" if self._recalled is None else image
        self._was_wheel_stopped = False
        self.mem_location_stored = self._recalled is not None
        self.train_presumably_localized = False

    @property
    def image(self) -> bytes:
        return self._image

    def offer(self, track: Track, kinematics: Kinematics) -> SharedLocation | None:
        """What was memorized before power-up, while it can still be true."""
        recalled = self._recalled
        if recalled is None or kinematics.train_has_moved or not kinematics.train_filtered_stopped:
            return None
        occupied = laid_on(track, recalled.location)
        if occupied is None or _sleep_zone(occupied) != recalled.sleep_zone:
            return None
        return replace(
            recalled.location, located_on_known_path=False, located_with_mem_location=True
        )

    def recall(
        self, track: Track, own: SharedLocation | None, heard: SharedLocation | None, cog_mm: int
    ) -> Fix | None:
        """The memorized location, once the other core offers one that agrees.

        One core's memory proves nothing: the other may have driven the train away meanwhile.
        """
        fix = None
        if own is not None and heard is not None and is_offer(heard):
            fix = _spanning(track, own, heard, cog_mm)
        self.train_presumably_localized = fix is not None
        return fix

    def update(self, kinematics: Kinematics, confirmed: Located | None) -> None:
        """Rule: MemorizedLocation. A train that has run and stopped in a sleeping zone stores its
        location until it moves.
        """
        has_started = self._was_wheel_stopped and not kinematics.wheel_filtered_stopped
        self._was_wheel_stopped = kinematics.wheel_filtered_stopped
        if not (kinematics.train_has_moved or has_started):
            return
        if self._recalled is not None:
            self._recalled, self._image = None, b""
        if confirmed is None or not kinematics.train_filtered_stopped:
            self._image = b""
        elif not self._image:
            self._image = self._written(confirmed)
        self.mem_location_stored = bool(self._image)

    def _written(self, located: Located) -> bytes:
        sleep_zone = _sleep_zone(located.occupied)
        if sleep_zone is None:
            return b""
        identity = self._identity
        record = MemLocation(
            identity.sub_system_id, identity.train_type, sleep_zone, shared(located)
        )
        return write_file(_TAG, _FORMAT, [record])


def _read(image: bytes, identity: Identity) -> MemLocation | None:
    """An image that is damaged, of another format or from another train counts as none."""
    try:
        record = read_sole_record(image, _TAG, _FORMAT, MemLocation)
    except SealedFileError:
        return None
    same_train = record.sub_system_id == identity.sub_system_id
    return record if same_train and record.train_type == identity.train_type else None


def _sleep_zone(occupied: Path) -> SleepZone | None:
    for zone in zones_touched(occupied, ZoneKind.SLEEPING):
        if lies_within(occupied, zone):
            return SleepZone(zone.id, zone.version)
    return None


def _spanning(track: Track, own: SharedLocation, heard: SharedLocation, cog_mm: int) -> Fix | None:
    """The interval that covers two that overlap, so that it is true if either is."""
    reach_mm = max(own.uncertainty_mm, heard.uncertainty_mm) + 1
    sighting = track.sight(own.ext_2, heard.ext_2.block, heard.ext_2.abscissa_mm, reach_mm)
    if sighting is None or sighting.location != heard.ext_2:
        return None
    low_mm, high_mm = sighting.offset_mm, sighting.offset_mm + heard.uncertainty_mm
    if high_mm < 0 or low_mm > own.uncertainty_mm:
        return None
    # The wheel had its play before the power went, and has had it again since.
    play_mm = 2 * STANDSTILL_PLAY_COGS * cog_mm
    low_mm, high_mm = min(low_mm, 0) - play_mm, max(high_mm, own.uncertainty_mm) + play_mm
    estimate = track.between(own.ext_2, low_mm, high_mm)
    if not isinstance(estimate, Estimate):
        return None
    since_reloc_mm = own.motion_since_last_reloc_mm
    return Fix(estimate, Pedigree(from_memory=True, motion_since_last_reloc_mm=since_reloc_mm))
