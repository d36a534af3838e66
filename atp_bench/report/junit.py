"""junit.xml: a run's verdict for a CI server. It has a failure exactly if the run failed."""

import re
from typing import Final
from xml.etree import ElementTree

from atp_bench.run.summary import Breach, Summary

_NOT_XML: Final = re.compile("[^\t\n\r\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def unexpected_violations(summary: Summary) -> list[Breach]:
    """Those that fail the run: a scenario may expect some."""
    expected = {check.what for check in summary.expectations}
    return [
        breach
        for breach in summary.violations
        if summary.verdict == "fail" and f"a violation of {breach.invariant}" not in expected
    ]


def junit_xml(summary: Summary, story: str) -> str:
    """A case for the safety monitor and one for each expectation. `story` is the suite's output."""
    suite = ElementTree.Element("testsuite", name=summary.scenario, time=str(summary.wall_s))
    properties = ElementTree.SubElement(suite, "properties")
    for name in ("project", "mode", "seed", "simulated_s", "digest"):
        ElementTree.SubElement(properties, "property", name=name, value=str(getattr(summary, name)))

    def add_case(name: str, outcome: str | None, lines: list[str]) -> None:
        case = ElementTree.SubElement(suite, "testcase", classname=summary.scenario, name=name)
        if outcome:
            ElementTree.SubElement(case, outcome, message=lines[0]).text = "\n".join(lines)

    breaches = [
        f"{each.time_s:.1f} s: {each.invariant}: {each.message}"
        for each in unexpected_violations(summary)
    ]
    add_case("safety monitor", "failure" if breaches else None, breaches)
    for check in summary.expectations:
        add_case(check.what, None if check.passed else "failure", [check.detail])
    if summary.verdict == "interrupted":
        add_case("the run ends", "error", [f"interrupted at {summary.simulated_s:.1f} s"])
    ElementTree.SubElement(suite, "system-out").text = story
    for count, path in (("tests", "testcase"), ("failures", "*/failure"), ("errors", "*/error")):
        suite.set(count, str(len(suite.findall(path))))
    suites = ElementTree.Element("testsuites")
    suites.append(suite)
    ElementTree.indent(suites)
    text = ElementTree.tostring(suites, encoding="unicode")
    # XML cannot carry most control characters, even escaped.
    text = _NOT_XML.sub(lambda letter: repr(letter[0])[1:-1], text)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'
