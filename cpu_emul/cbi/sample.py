"""What the CBI shows the bench at each of its cycles."""

from cpu_emul.sample import Sample


class CbiSample(Sample):
    normal_points: tuple[int, ...]
    reverse_points: tuple[int, ...]
    clear_signals: tuple[int, ...]
    established_overlaps: tuple[int, ...]
    open_psds: tuple[int, ...]
    raised_protection_zones: tuple[int, ...]
    raised_speed_restrictions: tuple[int, ...]
    rejected_frames: int
    block_clear_signals: tuple[int, ...] = ()
    """Those that are clear for a train in block mode: their routes are vacant too."""
    locked_routes: tuple[str, ...] = ()
