import csv

from atp_bench.rules import all_rules, tagged_code
from tests.reference import reference_file
from tests.traceability import PAGE, marked_tests, page

RULES = all_rules()
NAMES = {rule.rule for rule in RULES}


def test_the_rules_are_those_of_the_requirements():
    with reference_file("spec/rules.tsv").open() as file:
        required = [(row["rule"], row["area"]) for row in csv.DictReader(file, delimiter="\t")]
    assert [(rule.rule, rule.area) for rule in RULES] == required


def test_every_rule_has_code_and_no_code_names_an_unknown_rule():
    assert set(tagged_code()) == NAMES


def test_every_rule_has_a_test_and_no_test_names_an_unknown_rule():
    assert set(marked_tests()) == NAMES


def test_the_page_of_rules_is_up_to_date():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: .venv/bin/python -m tests.traceability"
