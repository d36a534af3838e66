"""Every shipped scenario passes."""

import pytest

from atp_bench.scenario.file import shipped_scenarios
from tests.system.bench import problems, run

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", shipped_scenarios())
def test_the_scenario_passes_in_sim(tmp_path, name):
    summary = run(tmp_path, name)
    assert summary.verdict == "pass", problems(summary)
