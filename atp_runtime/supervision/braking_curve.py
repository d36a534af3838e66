"""The energy that the emergency brake is sure to shed along the track, over gradients and grip."""

from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.data.track_map import Path, TrackMap
from atp_runtime.data.track_objects import Descent
from net.records import Record


class _Piece(Record):
    """A stretch of even deceleration."""

    start_mm: int
    shed_before: int
    shed_per_mm: int


class BrakingCurve(Record):
    """Distances are along the path that it was traced on."""

    pieces: list[_Piece]
    horizon_mm: int
    """Nothing beyond can be violated, or the curve can be traced no further."""
    runaway_mm: int | None = None
    """Where a slope that beats the brake starts, if the train could reach one."""

    def shed_until(self, distance_mm: int) -> int:
        """0 for a place that the train may reach before its brake bites."""
        for piece in reversed(self.pieces):
            if piece.start_mm <= distance_mm:
                return piece.shed_before + piece.shed_per_mm * (distance_mm - piece.start_mm)
        return 0


def trace_curve(
    path: Path, front_min_mm: int, bite_mm: int, energy: int, settings: SupervisionSettings
) -> BrakingCurve:
    """The curve from `bite_mm`, where the brake bites, until `energy` is spent.

    The true train may start to brake anywhere from `front_min_mm`. It then passes `bite_mm` with
    no more than `energy`, provided that the brake holds it on every slope between.
    """
    pieces: list[_Piece] = []
    shed = 0
    reached_mm = bite_mm
    for span in path.spans:
        for descent in span.block.heading(span.direction).descents:
            enters_mm, leaves_mm = span.extent(descent.low_mm, descent.high_mm)
            if leaves_mm <= front_min_mm:
                continue
            shed_per_mm = _shed_per_mm(descent, settings)
            if shed_per_mm <= 0:
                return BrakingCurve(pieces, reached_mm, runaway_mm=enters_mm)
            if leaves_mm <= bite_mm:
                continue
            pieces.append(_Piece(reached_mm, shed, shed_per_mm))
            spent_mm = reached_mm + (energy - shed) // shed_per_mm
            if spent_mm < leaves_mm:
                return BrakingCurve(pieces, spent_mm)
            shed += shed_per_mm * (leaves_mm - reached_mm)
            reached_mm = leaves_mm
    return BrakingCurve(pieces, reached_mm)


def least_shed_per_mm(track_map: TrackMap, settings: SupervisionSettings) -> int:
    """On the line's worst slope that the brake can hold. It bounds the length of any curve."""
    rates = (
        _shed_per_mm(descent, settings)
        for block in track_map.blocks.values()
        for descent in block.up.descents + block.down.descents
    )
    return min((rate for rate in rates if rate > 0), default=1)


def _shed_per_mm(descent: Descent, settings: SupervisionSettings) -> int:
    guaranteed_mm_s2 = (
        settings.eb_guaranteed_reduced_grip_mm_s2
        if descent.reduced_grip
        else settings.eb_guaranteed_normal_grip_mm_s2
    )
    return 2 * (guaranteed_mm_s2 - descent.acceleration_mm_s2)
