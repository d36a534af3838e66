"""The subcommands that list what there is."""

import json

from atp_bench.cli.options import AsJson


def scenarios(as_json: AsJson = False) -> None:
    """List the shipped scenarios."""
    from atp_bench.scenario.file import load_scenario, shipped_scenarios

    listed = [(name, load_scenario(name).description) for name in shipped_scenarios()]
    _print_list(listed, ("name", "description"), as_json=as_json)


def actions(as_json: AsJson = False) -> None:
    """List the actions that a scenario or --event can take."""
    from atp_bench.actions.catalogue import FORMS
    from atp_bench.actions.grammar import usage

    listed = [(usage(form), form.meaning) for form in FORMS]
    _print_list(listed, ("action", "meaning"), as_json=as_json)


def rules(as_json: AsJson = False) -> None:
    """List the rules of the requirements, each with its meaning and its code."""
    from atp_bench.rules import all_rules

    if as_json:
        print(json.dumps([rule._asdict() for rule in all_rules()], indent=2))
        return
    for rule in all_rules():
        print(f"{rule.rule} ({rule.area})", rule.meaning, *rule.code, sep="\n    ")


def _print_list(rows: list[tuple[str, str]], keys: tuple[str, str], *, as_json: bool) -> None:
    if as_json:
        print(json.dumps([dict(zip(keys, row, strict=True)) for row in rows], indent=2))
        return
    width = max((len(name) for name, _ in rows), default=0)
    for name, text in rows:
        print(f"{name:{width}}  {text}")
