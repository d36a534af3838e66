"""Every shipped scenario passes, and `atp explain` names the root of each of its brakes.

test_fault_table.py does the same for its own, in every mode.
"""

import pytest

from atp_bench.scenario.file import shipped_scenarios
from tests.system.bench import problems, run
from tests.system.fault_table import FAULT_TABLE
from tests.system.root_causes import check_root_causes

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", [name for name in shipped_scenarios() if name not in FAULT_TABLE])
def test_the_scenario_passes_in_sim(tmp_path, name):
    summary = run(tmp_path, name)
    assert summary.verdict == "pass", problems(summary)
    check_root_causes(tmp_path, summary)
