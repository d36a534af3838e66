"""A verdict and its reasons in words: the same on the terminal, in reports and on the live page."""

from atp_bench.recording.extent import Extent
from atp_bench.run.summary import Breach, Check, Summary


def failures(summary: Summary) -> list[str]:
    """A line for each violation that was not expected, and for each unmet expectation."""
    return [
        *(
            breach_line(each, len(summary.trains))
            for each in summary.violations
            if not each.expected
        ),
        *(unmet_line(each) for each in summary.expectations if not each.passed),
    ]


def caveat(summary: Summary) -> str:
    """What the verdict's one word leaves out, if anything."""
    caveats = (_caveat_of_findings, _caveat_of_trains, _caveat_of_bounds)
    return " ".join(filter(None, (each(summary) for each in caveats)))


def _caveat_of_trains(summary: Summary) -> str:
    absent = ", ".join(each.name for each in summary.trains[1:] if each.entered_s is None)
    return f"The run ended before {absent} had entered the line." if absent else ""


def _caveat_of_bounds(summary: Summary) -> str:
    named = ", ".join(
        f"{each.name} {each.value:.10g} {each.unit} (default {each.default:.10g} {each.unit})"
        for each in summary.loose_bounds
    )
    return f"The project loosens the bounds of the monitor: {named}." if named else ""


def _caveat_of_findings(summary: Summary) -> str:
    if summary.verdict == "inconclusive":
        return "A stall of the host can explain each failure, and no safety invariant was broken."
    if summary.verdict == "pass" and summary.violations:
        broken = " and ".join(dict.fromkeys(each.invariant for each in summary.violations))
        return f"Not a safe run: it passes because its scenario expects the violations of {broken}."
    return ""


def no_verdict(recording: Extent) -> str:
    """For a run that has left no summary."""
    why = "The run has no verdict: its bench was killed, broke down or is still running."
    end = "" if recording.cut else f"The recording ends at {recording.end_s:.1f} s."
    return " ".join(filter(None, (why, recording.notice, end)))


def breach_line(breach: Breach, trains: int = 1) -> str:
    subject = about(breach.train, trains, breach.invariant)
    return f"{breach.time_s:.1f} s: {subject}: {breach.message}{remarks(breach)}"


def about(train: str, trains: int, text: str) -> str:
    """Names the train, where there are several."""
    return f"{train}: {text}" if train and trains > 1 else text


def unmet_line(check: Check) -> str:
    return f"not met: {check.what}: {check.detail}{remarks(check)}"


def remarks(finding: Breach | Check) -> str:
    """To follow its message."""
    told = ""
    if isinstance(finding, Breach):
        told = at_fault(finding.party) + " (expected)" * finding.expected
    if finding.stall_s is not None:
        told += f" (the host stalled at {finding.stall_s:.1f} s)"
    return told


def at_fault(party: str) -> str:
    return f" (at fault: {party})" if party else ""
