"""Finds the stopping place more closely than the ATP's envelope does."""

from typing import Final

_DRIFT: Final = 0.002
"""The error allowed to the train's own odometer."""


class StoppingMark:
    """What the train's odometer will read at the call.

    The envelope holds the true train at all times, but widens as the train brakes. Each one bounds
    the mark, so the mark lies in their intersection, which stays as narrow as at the last beacon.
    """

    def __init__(self) -> None:
        self._bounds_m: tuple[float, float] | None = None
        self._run_m = 0.0

    def distance_m(self, run_m: float, bounds_m: tuple[float, float] | None) -> float | None:
        """`run_m` is the odometer, counted forward; `bounds_m` is what the envelope says now."""
        if bounds_m is None:
            self._bounds_m = None
            return None
        low_m, high_m = run_m + bounds_m[0], run_m + bounds_m[1]
        if self._bounds_m is not None:
            drift_m = _DRIFT * abs(run_m - self._run_m)
            known_low_m, known_high_m = self._bounds_m[0] - drift_m, self._bounds_m[1] + drift_m
            if known_low_m <= high_m and low_m <= known_high_m:
                low_m, high_m = max(low_m, known_low_m), min(high_m, known_high_m)
        self._bounds_m, self._run_m = (low_m, high_m), run_m
        return (low_m + high_m) / 2 - run_m
