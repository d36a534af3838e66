"""What lies ahead, whether it is read from the track map or seen from the cab."""

from math import inf

from net.records import Record


class Restriction(Record):
    start_m: float
    limit_m_s: float
    """0 for a place that must not be passed."""
    descent_m_s2: float
    """The worst on the way there."""


def horizon_m(speed_m_s: float) -> float:
    """Far enough to stop for anything, down the steepest slope."""
    return 150 + 6 * speed_m_s + speed_m_s**2 / 0.7


class Outlook:
    """Distances are from the furthest that the ATP may take the front to be."""

    def __init__(self, limit_m_s: float, speed_m_s: float) -> None:
        self.limit_m_s = limit_m_s
        """The lowest in force anywhere under the train."""
        self.speed_m_s = speed_m_s
        self.descent_m_s2 = 0.0
        """The worst under the train and just ahead."""
        self.restrictions: list[Restriction] = []
        self.call_m: float | None = None
        """From the true front to the next call, if that is in sight."""
        self.advised_m_s = inf
        """The speed above which the cab's display, if it has one, tells the driver to brake."""
        self._descent_so_far_m_s2 = 0.0

    def note_descent(self, start_m: float, descent_m_s2: float) -> None:
        """Descents are noted in running order, each before the restrictions that lie on it."""
        self._descent_so_far_m_s2 = max(self._descent_so_far_m_s2, descent_m_s2)
        if start_m < 50 + 8 * self.speed_m_s:
            self.descent_m_s2 = self._descent_so_far_m_s2

    def note_limit(self, start_m: float, limit_m_s: float) -> None:
        """A limit that the tail has not yet cleared."""
        if start_m <= 0:
            self.limit_m_s = min(self.limit_m_s, limit_m_s)
        elif limit_m_s < self.limit_m_s:
            self.restrictions.append(Restriction(start_m, limit_m_s, self._descent_so_far_m_s2))

    def note_stop(self, start_m: float) -> None:
        self.note_limit(start_m, 0.0)
