"""junit.xml: a verdict for a CI server. It has a failure exactly if a run failed."""

import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Final, Literal, NamedTuple
from xml.etree import ElementTree

from atp_bench.campaign.summary import CampaignSummary
from atp_bench.run.summary import Summary
from atp_bench.run.wording import at_fault, breach_line, caveat, remarks
from atp_bench.soak.figures import SoakSummary

_NOT_XML: Final = re.compile("[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_Outcome = Literal["failure", "error"]


class _Case(NamedTuple):
    name: str
    outcome: _Outcome | None
    lines: list[str]
    output: str = ""


def junit_xml(summary: Summary, story: Iterable[str]) -> str:
    """A case for the safety monitor and one for each expectation. `story` is the suite's output."""
    failed: _Outcome = "error" if summary.verdict == "inconclusive" else "failure"
    trains = len(summary.trains)
    breaches = [breach_line(each, trains) for each in summary.violations if not each.expected]
    expected = [breach_line(each, trains) for each in summary.violations if each.expected]
    cases = [_Case("safety monitor", failed if breaches else None, breaches, "\n".join(expected))]
    cases += [
        _Case(check.what, None if check.passed else failed, [check.detail + remarks(check)])
        for check in summary.expectations
    ]
    if summary.verdict == "interrupted":
        cases.append(
            _Case("the run ends", "error", [f"interrupted at {summary.simulated_s:.1f} s"])
        )
    names = ("verdict", "project", "mode", "seed", "simulated_s", "digest")
    properties = {name: getattr(summary, name) for name in names}
    properties["expected_violations"] = len(expected)
    if isinstance(summary, SoakSummary):
        properties |= {"availability": summary.soak.availability, "faults": summary.soak.faults}
    return _suite(summary.scenario, summary.wall_s, properties, cases, [caveat(summary), *story])


def unfinished_junit_xml(name: str, notice: str, story: Iterable[str]) -> str:
    """No case passes, for nothing was judged."""
    return _suite(name, 0, {}, [_Case("the run ends", "error", [notice])], story)


def campaign_junit_xml(summary: CampaignSummary) -> str:
    """A case for each seed that failed, and one for all the others."""
    cases = [
        _Case(
            f"seed {each.seed}",
            "failure",
            [f"{each.time_s:.1f} s: {each.kind}: {each.message}{at_fault(each.party)}"]
            + ([f"atp run {shlex.quote(each.scenario)}"] if each.scenario else []),
        )
        for each in summary.failures
    ]
    if summary.runs > len(summary.failures):
        cases.append(_Case("the seeds that pass", None, []))
    if summary.verdict == "interrupted":
        cases.append(
            _Case("the campaign ends", "error", [f"interrupted after {summary.runs} runs"])
        )
    properties = {name: getattr(summary, name) for name in ("seed", "runs", "simulated_s")}
    never = [
        f"never reached: {name}" for topic in summary.coverage.values() for name in topic.never
    ]
    return _suite("campaign", summary.wall_s, properties, cases, never)


def _suite(
    title: str,
    wall_s: float,
    properties: Mapping[str, object],
    cases: Iterable[_Case],
    story: Iterable[str],
) -> str:
    suite = ElementTree.Element("testsuite", name=title, time=str(wall_s))
    listed = ElementTree.SubElement(suite, "properties")
    for name, value in properties.items():
        ElementTree.SubElement(listed, "property", name=name, value=str(value))
    for name, outcome, lines, output in cases:
        case = ElementTree.SubElement(suite, "testcase", classname=title, name=name)
        if outcome:
            ElementTree.SubElement(case, outcome, message=lines[0]).text = "\n".join(lines)
        if output:
            ElementTree.SubElement(case, "system-out").text = output
    ElementTree.SubElement(suite, "system-out").text = "\n".join(filter(None, story))
    for count, path in (("tests", "testcase"), ("failures", "*/failure"), ("errors", "*/error")):
        suite.set(count, str(len(suite.findall(path))))
    suites = ElementTree.Element("testsuites")
    suites.append(suite)
    ElementTree.indent(suites)
    text = ElementTree.tostring(suites, encoding="unicode")
    # XML cannot carry most control characters, even escaped.
    text = _NOT_XML.sub(lambda letter: repr(letter[0])[1:-1], text)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'
