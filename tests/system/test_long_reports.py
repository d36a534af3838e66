"""The reports of a campaign and of a day's soak, from summaries that are full of markup."""

import json
import shlex
from dataclasses import asdict, replace
from xml.etree import ElementTree

import pytest

from atp_bench.campaign.coverage import tally
from atp_bench.campaign.summary import CampaignSummary, FailedRun
from atp_bench.errors import InputError
from atp_bench.report.files import write_report
from atp_bench.run.execute import execute
from atp_bench.run.summary import Brake, Diagnosis, Stall
from atp_bench.scenario.file import plain_scenario
from atp_bench.soak.attendant import SoakAttendant, SoakOptions
from atp_bench.soak.figures import Period, Usage
from atp_bench.soak.series import Series
from net.topology import NODES
from tests.system.browser import PHONE_PX, chart, opened

MARKUP = "<b>x</b></script><img src=x> &amp; 'a b'"
FAILURE = FailedRun(
    seed=7,
    line=MARKUP,
    supervision="etcs",
    kind="limits",
    time_s=9.5,
    message=MARKUP,
    scenario=f"{MARKUP}/scenario.toml",
    shrunk=True,
)
DAY_S = 86_400


def report(folder, summary):
    (folder / "summary.json").write_text(json.dumps(asdict(summary)))
    return write_report(folder)


def campaign(verdict, runs, *failures):
    return CampaignSummary(
        verdict=verdict,
        seed=1,
        runs=runs,
        resumed_runs=0,
        lines={MARKUP: runs},
        supervisions={"etcs": runs},
        faults_s=60,
        simulated_s=90.0 * runs,
        wall_s=1.0,
        failures=list(failures),
        coverage=tally([{"faults": ["kill NODE"]}] * runs),
        folder="",
    )


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """A second's soak, whose figures tell of a day with a brake a minute and one peak of memory."""
    folder = tmp_path_factory.mktemp("day")
    scenario = plain_scenario()._replace(service="shuttle", mode="sim", duration_ms=1000)
    summary = execute(scenario, folder, attendant=SoakAttendant(SoakOptions((), 5000, 10**9)))
    periods, usages = Series(Period.joined), Series(Usage.peak)
    for at_s in range(0, DAY_S, 5):
        periods.add(Period(at_s, at_s + 5, 50, 45, at_s % 45, int(at_s % 60 == 0), at_s % 7))
        usages.add(Usage(at_s, 123.4 if at_s == 50_005 else 60, 20))
    summary.soak = replace(
        summary.soak,
        periods=periods.points,
        processes=dict.fromkeys(["bench", *NODES], usages.points),
        emergency_brakes=1440,
        brake_causes={MARKUP: 1440},
    )
    summary.simulated_s = DAY_S
    summary.emergency_brakes = [Brake(60.0 * minute, [MARKUP]) for minute in range(1440)]
    summary.diagnoses = [Diagnosis(1.0, "end1.cpu1", "ERR_SYNCH", MARKUP)] * 2000
    summary.host_stalls = [Stall(1.0, 0.2)] * 2000
    report(folder, summary)
    return folder


def test_a_day_s_report_is_under_10_mb_with_every_brake_and_the_peak(day):
    assert (day / "report.html").stat().st_size < 10_000_000
    assert sum(chart(day, "availability")["Emergency brakes"]["y"]) == 1440
    assert set(chart(day, "availability")["Available"]["y"]) == {90}
    assert max(chart(day, "memory_mb")["zc"]["y"]) == 123.4


@pytest.mark.parametrize(
    ("summary", "counts"),
    [
        (campaign("pass", 3), ["1", "0", "0"]),
        (campaign("fail", 3, FAILURE), ["2", "1", "0"]),
        (campaign("fail", 1, FAILURE), ["1", "1", "0"]),
        (campaign("interrupted", 0), ["1", "0", "1"]),
    ],
)
def test_a_campaign_s_junit_has_its_verdict(tmp_path, summary, counts):
    report(tmp_path, summary)
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == counts
    assert all(MARKUP in each.text for each in suite.iter("failure"))


def test_a_campaign_of_a_later_release_is_refused(tmp_path):
    with pytest.raises(InputError, match="later release"):
        report(tmp_path, replace(campaign("pass", 1), format=2))


@pytest.mark.slow
def test_both_open_offline_with_the_verdict_first_and_markup_as_text(day, tmp_path):
    shrunk = tmp_path / "failures" / "seed-7" / "scenario.toml"
    shrunk.parent.mkdir(parents=True)
    shrunk.write_text(f"# {MARKUP}")
    with opened(report(tmp_path, campaign("fail", 3, FAILURE)).as_uri()) as (page, complaints):
        page.set_viewport_size({"width": PHONE_PX, "height": 800})
        assert page.text_content("main > :first-child h1") == "fail campaign"
        command, scenario = page.locator("#failures pre").all_text_contents()
        assert (shlex.split(command), scenario) == (["atp", "run", FAILURE.scenario], f"# {MARKUP}")
        assert page.text_content("#faults .counts span") == "kill NODE"
        assert "cut LINK" in page.locator("#faults .never li").all_text_contents()
        assert page.locator("main img, main b").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_PX

        soak = (day / "report.html").as_uri()
        page.goto(soak)
        page.wait_for_selector("#open_files .js-line", state="attached")
        assert page.text_content("main > :first-child .badge") == "pass"
        assert page.text_content("#causes .counts span") == MARKUP
        assert page.locator("main img, main b").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE_PX
        assert complaints == [soak]
