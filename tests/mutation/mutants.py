"""Draws cosmic-ray's mutants at random, with the same chance for each place in the code.

cosmic-ray has eleven replacements for a `+` and one for an `and`. Drawn mutant by mutant, a sample
would be mostly arithmetic such as `a << b` for `a + b`, which nearly any test kills.
"""

import ast
import random
from collections.abc import Iterator
from difflib import unified_diff
from pathlib import Path
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

# The operators that take arguments must be told which variables to replace.
_OPERATORS = [kind() for kind in map(get_operator, operator_names()) if not kind.arguments()]


class Mutant(NamedTuple):
    module: Path
    line: int
    operator: str
    source: str
    diff: str
    weight: int
    """How many mutants cosmic-ray has for this place."""

    @property
    def kind(self):
        return self.operator.partition("_")[0]


def draw(root: Path, package: str, seed: int) -> Iterator[Mutant]:
    """One mutant for each place of the package, in a random order."""
    chance = random.Random(seed)
    places = [
        (path.relative_to(root), node)
        for path in sorted((root / package).rglob("*.py"))
        for node in ast_nodes(get_ast_from_path(path))
        if not _in_annotation(node)
    ]
    chance.shuffle(places)
    for module, node in places:
        changes = [
            (operator, index, line)
            for operator in _OPERATORS
            for index, ((line, _), _) in enumerate(operator.mutation_positions(node))
        ]
        if changes:
            mutant = _mutate(module, node, *chance.choice(changes), weight=len(changes))
            if _is_python(mutant.source):
                yield mutant


def _in_annotation(node):
    while parent := node.parent:
        before = node.get_previous_sibling()
        if before == "->" or (before == ":" and parent.type in ("tfpdef", "annassign")):
            return True
        node = parent
    return False


def _mutate(module, node, operator, index, line, weight):
    tree = node.get_root_node()
    occurrence = index
    for earlier in ast_nodes(tree):
        if earlier is node:
            break
        occurrence += len(list(operator.mutation_positions(earlier)))
    sound = tree.get_code()
    source = mutate_code(sound, operator, occurrence)
    _, _, _, *diff = unified_diff(sound.splitlines(), source.splitlines(), n=0)
    return Mutant(module, line, type(operator).__name__, source, "\n".join(diff), weight)


def _is_python(source):
    """cosmic-ray also takes the `*` before keyword-only parameters for a product."""
    try:
        ast.parse(source)
    except SyntaxError:
        return False
    return True
