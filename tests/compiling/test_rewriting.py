"""What mypyc is handed, run here as plain Python. A `docker` test runs it compiled."""

import builtins
import pickle
import sys
from pathlib import Path
from types import ModuleType

import pytest

from compiling.rewriting import has_records, rewritten
from net import records

ROOT = Path(__file__).parents[2]
SOURCE = '''"""Two records."""

class Place(OrderedRecord):
    """Its docstring."""

    block: int
    abscissa_mm: int = 0
    """A field's docstring."""

    def doubled(self) -> int:
        return 2 * self.abscissa_mm

class Way(Record):
    places: tuple[Place, ...]
    end: Place | None = None
'''


@pytest.fixture(params=["plain", "rewritten"])
def build(request, monkeypatch):
    """The names of `net.records`, and the two records made with them."""
    module = ModuleType("two_records")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    if request.param == "plain":
        vars(module).update({name: getattr(records, name) for name in records.__all__})
        exec(SOURCE, vars(module))
    else:
        monkeypatch.setattr(
            builtins, "mypyc_attr", lambda **_: lambda marked: marked, raising=False
        )
        exec((ROOT / "compiling/records.py").read_text(), vars(module))
        exec("\n".join(line.text for line in rewritten(SOURCE)), vars(module))
    return module


def test_records_behave_alike_in_both_builds(build):
    place = build.Place(3, abscissa_mm=40)
    way = build.Way((place, build.Place(4)))
    assert (place.doubled(), build.values_of(place)) == (80, (3, 40))
    assert build.defaults_of(build.Place) == (0,)
    assert repr(place) == "Place(block=3, abscissa_mm=40)"
    assert build.Place(3, 39) < place < build.Place(4)
    assert place != (3, 40)
    assert {place, build.Place(3, 40)} == {place}
    assert build.replace(way, end=place) == build.Way(way.places, place) != way
    assert pickle.loads(pickle.dumps(way)) == way
    assert build.packer(way) == bytes.fromhex("92 92 920328 920400 c0")
    with pytest.raises(TypeError):
        build.replace(place, length_mm=1)


def test_each_line_of_a_method_names_its_line_in_the_source():
    (line,) = (each for each in rewritten(SOURCE) if "2 * self" in each.text)
    assert SOURCE.splitlines()[line.origin - 1] == line.text


def test_a_module_without_records_is_told_from_one_with_them():
    assert has_records(SOURCE)
    assert not has_records("class Place(NamedTuple):\n    block: int")
