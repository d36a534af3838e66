"""How far the antenna has moved since the last beacon."""

from dataclasses import dataclass

from atp_runtime.arithmetic import ceil_div
from atp_runtime.odometry.motion import UM_PER_MM, Motion


@dataclass(slots=True)
class BeaconDistance:
    """The signed low and high bounds are summed apart. A sum of maxima would be no bound once the
    train has reversed.
    """

    dist_last_beacon_max_mm: int = 0
    dist_last_beacon_min_mm: int = 0

    def restart(
        self, since_top_loc: list[Motion], counted: Motion, motion: Motion, unseen: Motion
    ) -> None:
        """Rule: DistLastBeacon. At a beacon the distance is what the wheel has rolled since just
        before and just after the top-loc; from then on each cycle's motion is added.

        It is widened by as much as this cycle's `motion` exceeds what was `counted`, for all of
        that slide or slip may have come after the top-loc, and by what may yet go `unseen`.
        """
        low_um = min(each.low_um for each in since_top_loc)
        low_um += min(0, motion.low_um - counted.low_um) + min(0, unseen.low_um)
        high_um = max(each.high_um for each in since_top_loc)
        high_um += max(0, motion.high_um - counted.high_um) + max(0, unseen.high_um)
        self._rank(low_um // UM_PER_MM, ceil_div(high_um, UM_PER_MM))

    def advance(self, maximum_mm: int, minimum_mm: int) -> None:
        low_mm = min(self.dist_last_beacon_max_mm, self.dist_last_beacon_min_mm)
        high_mm = max(self.dist_last_beacon_max_mm, self.dist_last_beacon_min_mm)
        self._rank(low_mm + min(maximum_mm, minimum_mm), high_mm + max(maximum_mm, minimum_mm))

    def _rank(self, low_mm: int, high_mm: int) -> None:
        ranked = (high_mm, low_mm) if high_mm >= -low_mm else (low_mm, high_mm)
        self.dist_last_beacon_max_mm, self.dist_last_beacon_min_mm = ranked
