"""The table of actions that ends docs/faults.md. `python -m tests.action_table` writes it."""

from pathlib import Path

from atp_bench.actions.action import Nature
from atp_bench.actions.catalogue import FORMS
from atp_bench.actions.grammar import usage

PAGE = Path(__file__).parents[1] / "docs" / "faults.md"
_HEAD = "| Action | Kind | Meaning |\n|---|---|---|\n"
_KINDS = {
    Nature.OPERATION: "operation",
    Nature.FAULT: "fault",
    Nature.FAULT_OUTSIDE_ASSUMPTIONS: "outside",
    Nature.HEALING: "healing",
}


def table():
    rows = (f"| `{usage(form)}` | {_KINDS[form.nature]} | {form.meaning} |\n" for form in FORMS)
    return _HEAD + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().partition(_HEAD)[0] + table())
