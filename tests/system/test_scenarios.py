"""Every shipped scenario passes, and `atp explain` names the root of each of its brakes."""

import pytest

from atp_bench.scenario.file import shipped_scenarios
from tests.system.bench import problems, run
from tests.system.root_causes import check_root_causes

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", shipped_scenarios())
def test_the_scenario_passes_in_sim(tmp_path, name):
    summary = run(tmp_path, name)
    assert summary.verdict == "pass", problems(summary)
    check_root_causes(tmp_path, summary)
