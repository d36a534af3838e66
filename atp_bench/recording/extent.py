"""How much of its run a recording holds."""

from dataclasses import dataclass, field
from typing import Final

_MOST_GAPS: Final = 3


@dataclass(slots=True)
class Extent:
    end_s: float = 0.0
    """The time of the last sample."""
    cut: bool = False
    """It has no proper end: the bench was killed or is still running, or the file is not whole."""
    gaps_s: list[tuple[float, float]] = field(default_factory=list)
    """The stretches that a rolling recording has given up, or lost."""

    @property
    def notice(self) -> str:
        """For whoever would take it for the whole run. Empty if it is."""
        sentences = []
        if self.gaps_s:
            gaps = [f"from {from_s:.1f} s to {to_s:.1f} s" for from_s, to_s in self.gaps_s]
            if len(gaps) > _MOST_GAPS:
                gaps[_MOST_GAPS:] = [f"and in {len(gaps) - _MOST_GAPS} more of its stretches"]
            sentences.append(f"The recording holds nothing of the run {', '.join(gaps)}.")
        if self.cut:
            sentences.append(
                f"The recording is cut short: it ends at {self.end_s:.1f} s, "
                "and shows nothing of the time after that."
            )
        return " ".join(sentences)
