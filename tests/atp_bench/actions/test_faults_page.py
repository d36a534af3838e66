"""docs/faults.md against the code."""

import re

from atp_bench.scenario.file import shipped_scenarios
from tests.action_table import PAGE, table
from tests.system.fault_table import FAULT_TABLE


def test_the_table_of_actions_is_up_to_date():
    assert PAGE.read_text().endswith(table()), "run: python -m tests.action_table"


def test_the_reactions_name_exactly_the_scenarios_that_are_run_in_every_mode():
    rows = PAGE.read_text().partition("## Reactions")[2].partition("\n## ")[0].splitlines()
    last_cells = " ".join(row.split("|")[-2] for row in rows if row.startswith("|"))
    named = set(re.findall(r"`([\w-]+)`", last_cells))
    assert named == set(FAULT_TABLE) <= set(shipped_scenarios())
