"""The location as the two cores tell it to each other, and taking it over at a standstill."""

from dataclasses import dataclass

from atp_runtime.data.track_map import Path
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.geometry import (
    STANDSTILL_PLAY_COGS,
    Estimate,
    Fix,
    Located,
    Pedigree,
    Track,
)
from atp_runtime.odometry.result import Kinematics
from net.loop_hours import age
from net.messages.onboard import SharedLocation


def shared(located: Located) -> SharedLocation:
    estimate, pedigree, occupied = located.fix.estimate, located.fix.pedigree, located.occupied
    return SharedLocation(
        ext_1=occupied.end,
        ext_2=estimate.ext_2,
        uncertainty_mm=estimate.uncertainty_mm,
        located_on_known_path=pedigree.path_known,
        located_with_mem_location=pedigree.from_memory,
        motion_since_last_reloc_mm=pedigree.motion_since_last_reloc_mm,
        motion_since_mem_loc_mm=pedigree.motion_since_mem_loc_mm,
    )


def is_offer(location: SharedLocation) -> bool:
    """A memorized location off a known path is only a claim, which wants a second witness."""
    return location.located_with_mem_location and not location.located_on_known_path


def laid_on(track: Track, location: SharedLocation) -> Path | None:
    """The track under a location made elsewhere, if our map and points give it the same ends."""
    ext_2 = location.ext_2
    block = track.map.blocks.get(ext_2.block)
    if block is None or not 0 <= ext_2.abscissa_mm <= block.length_mm:
        return None
    if location.uncertainty_mm < 0:
        return None
    occupied = track.occupied(Estimate(ext_2, location.uncertainty_mm))
    return occupied if occupied.obstacle is None and occupied.end == location.ext_1 else None


@dataclass(slots=True)
class OtherAtpLocation:
    train_located_on_other_atp: bool = False
    _stopped_cycles: int = 0

    def heard_at_standstill(self, inputs: Inputs, kinematics: Kinematics) -> SharedLocation | None:
        """The other core's location, if the train has provably stood still since it was sent.

        The report was made after the loop hour of ours that it echoes.
        """
        self._stopped_cycles = self._stopped_cycles + 1 if kinematics.train_filtered_stopped else 0
        report = inputs.other_atp
        if report is None or not report.train_filtered_stopped:
            return None
        if not inputs.other_atp_versions_match or inputs.incompatible_distant_atp:
            return None
        stood_since = age(inputs.atp_time, report.echoed_loop_hour) < self._stopped_cycles
        return report.location if stood_since else None

    def step(self, track: Track, heard: SharedLocation | None, cog_mm: int) -> Fix | None:
        """Rule: TrainLocatedOnOtherATP. A core without a location takes the other core's while both
        prove a standstill.
        """
        fix = None if heard is None or is_offer(heard) else _adopted(track, heard, cog_mm)
        self.train_located_on_other_atp = fix is not None
        return fix


def _adopted(track: Track, heard: SharedLocation, cog_mm: int) -> Fix | None:
    if laid_on(track, heard) is None:
        return None
    play_mm = STANDSTILL_PLAY_COGS * cog_mm
    estimate = track.between(heard.ext_2, -play_mm, heard.uncertainty_mm + play_mm)
    if not isinstance(estimate, Estimate):
        return None
    pedigree = Pedigree(
        heard.located_on_known_path,
        heard.located_with_mem_location,
        heard.motion_since_last_reloc_mm,
        heard.motion_since_mem_loc_mm,
    )
    return Fix(estimate, pedigree)
