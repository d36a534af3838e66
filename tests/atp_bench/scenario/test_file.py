import pytest

import configs
from atp_bench.errors import InputError
from atp_bench.scenario.file import load_scenario, plain_scenario, shipped_scenarios, with_events
from cpu_emul.node import DriverStyle


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "mine.toml").write_text(text, encoding)
        return load_scenario(str(tmp_path / "mine.toml"))

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_every_key_is_read(load, tmp_path, encoding):
    scenario = load(
        """
        format = 1
        line = "lines/a.json"
        service = "down"
        duration = "3 min"
        seed = 7
        mode = "Sim"
        driver = "reckless"
        burst = 10
        allowance = "0.3 s"
        expected_violations = "limits"
        settings.inputs.eoa_validity = "4 s"
        [[events]]
        position = "1.2 km"
        do = ["heal", "kill zc"]
        """,
        encoding,
    )
    assert (scenario.name, scenario.line) == ("mine", tmp_path / "lines/a.json")
    assert (scenario.service, scenario.duration_ms, scenario.seed) == ("down", 180_000, 7)
    assert (scenario.mode, scenario.driver) == ("sim", DriverStyle.RECKLESS)
    assert (scenario.burst_interrupts, scenario.allowance_ms) == (10, 300)
    assert scenario.expected_violations == ("limits",)
    assert scenario.settings == {"inputs": {"eoa_validity": "4 s"}}
    assert (scenario.events[0].position_m, scenario.events[0].actions) == (
        1200,
        ("heal", "kill zc"),
    )


def test_a_project_folder_is_relative_to_the_file_and_a_shipped_name_wins(load, tmp_path):
    for folder in ("own", "demo"):
        (tmp_path / folder).mkdir()
    assert load('project = "own"').project == str(tmp_path / "own")
    assert load('project = "../far"').project == str(tmp_path / "../far")
    assert load('project = "demo"').project == "demo"
    assert load('project = "./demo"').project == str(tmp_path / "demo")


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "is empty"),
        ("format = 2\nnovelty = 1", "format: is 2, of a later release"),
        ("duraton = '1 s'", "Did you mean 'duration'"),
        ("duration = 90", "duration: expected a number with its unit"),
        ("duration = '0 s'", "duration: must be at least one cycle"),
        ("duration = '366 d'", "duration: .*limit of 365 days"),
        ("duration = '1,5 min'", "write decimals with a point"),
        ("seed = '7'", "seed: expected a valid integer, not '7'"),
        ("burst = 7", "burst: must divide"),
        ("burst = 0", "burst: must divide"),
        ("seed = true", "seed: "),
        ("mode = 'fast'", "mode: .*'lockstep'"),
        ("expected_violations = ['speed']", r"expected_violations\[1\]: .*'limits'"),
        ("project = 'a'\nline = 'b'", "not both"),
        ("[events]\nat = '1 s'", "events: .*double brackets"),
        ("events = [{do = 'heal'}]", r"events\[1\]: .*exactly one"),
        ("events = [{at = '1 s', when = 'x', do = 'heal'}]", "exactly one"),
        ("events = [{at = '1 s'}]", "needs an action"),
        ("events = [{at = '1 s', do = 3}]", r"events\[1\].do: expected a text"),
        ("events = [{at = '1 s', name = 'a'}, {at = '2 s', name = 'a'}]", r"events\[2\].name"),
        ("events = [{after = 'b', name = 'a'}, {after = 'a', name = 'b'}]", "waits for itself"),
        ("expect = [{then = 'x', until = 'a'}]", r"expect\[1\].until: no event is named 'a'"),
        ("expect = [{then = 'x', never = 'x'}]", "exactly one"),
        ("expect = [{then = 'x', after = 'a', until = 'a'}]", "the same event"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(load, text, problem):
    with pytest.raises(InputError, match=f"mine.toml: .*{problem}"):
        load(text)


def test_a_scenario_has_2000_events_and_no_more(load):
    event = "[[events]]\nat = '1 s'\ndo = 'heal'\n"
    assert len(load(event * 2000).events) == 2000
    with pytest.raises(InputError, match=r"events: has 2001 entries; the limit is 2000$"):
        load(event * 2001)


@pytest.mark.parametrize("name", ["Op\u00e9ra", "Ope\u0301ra", "北京"])
def test_a_folder_is_found_however_its_accents_are_stored(load, tmp_path, name):
    (tmp_path / name).mkdir()
    assert load(f'project = "{name}"').project == str(tmp_path / name)


def test_a_shipped_scenario_is_found_by_name_or_suggested(tmp_path, monkeypatch):
    monkeypatch.setattr(configs, "SCENARIOS", tmp_path)
    (tmp_path / "core-loss.toml").write_text("seed = 3")
    assert shipped_scenarios() == ["core-loss"]
    assert load_scenario("core-loss").seed == 3
    with pytest.raises(InputError, match="Did you mean 'core-loss'"):
        load_scenario("core_los")


def test_an_option_adds_an_event_at_a_time_or_a_position():
    timed, placed = with_events(plain_scenario(), ["2 min: heal", "2 m:kill zc"]).events
    assert (timed.at_ms, timed.position_m, timed.actions) == (120_000, None, ("heal",))
    assert (placed.at_ms, placed.position_m, placed.actions) == (None, 2, ("kill zc",))


@pytest.mark.parametrize("text", ["kill zc", "40s:", "40: kill zc", "-1s: kill zc"])
def test_a_bad_option_is_quoted(text):
    with pytest.raises(InputError, match=f"^--event '{text}': "):
        with_events(plain_scenario(), [text])
