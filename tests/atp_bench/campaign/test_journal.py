import pytest

from atp_bench.campaign.case import Recipe
from atp_bench.campaign.journal import JOURNAL_FILE, open_journal
from atp_bench.campaign.lines import Line
from atp_bench.campaign.trial import Failure, Result
from atp_bench.errors import InputError

RECIPE = Recipe(None, 60_000)
PASSED = Result(1, "demo", "cbtc", 90.0, "ab", {"faults": ["kill NODE"]}, None)
TOO_FAST = Failure("limits", 9.5, "Too fast.", "atp")
FAILED = Result(2, "demo", "etcs", 9.5, "cd", {"faults": []}, TOO_FAST)


def add(folder, *results, recipe=RECIPE):
    with open_journal(folder, recipe) as journal:
        for result in results:
            journal.add(result)
        return journal.results


def append(folder, text):
    with (folder / JOURNAL_FILE).open("a") as file:
        file.write(text)


def test_a_line_that_a_kill_cut_short_is_dropped_and_the_rest_is_kept(tmp_path):
    add(tmp_path, PASSED)
    append(tmp_path, '{"seed": 2, "li')
    add(tmp_path, FAILED)
    assert add(tmp_path) == {1: PASSED, 2: FAILED}


def test_a_failure_that_names_no_party_is_read(tmp_path):
    add(tmp_path, FAILED)
    path = tmp_path / JOURNAL_FILE
    path.write_text(path.read_text().replace(', "party": "atp"', ""))
    assert add(tmp_path)[2].failure == TOO_FAST._replace(party="")


def test_a_damaged_line_is_named(tmp_path):
    add(tmp_path, PASSED)
    append(tmp_path, "[]\n")
    with pytest.raises(InputError, match="line 3"):
        add(tmp_path)


@pytest.mark.parametrize(
    "other",
    [
        Recipe(None, 30_000),
        Recipe(Line("mine", {}), 60_000),
        Recipe(None, 60_000, "etcs"),
        RECIPE._replace(trains=2),
    ],
)
def test_another_campaign_is_not_resumed(tmp_path, other):
    add(tmp_path, PASSED)
    with pytest.raises(InputError, match="another line, duration or supervision"):
        add(tmp_path, recipe=other)


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "summary.json").touch()
    with pytest.raises(InputError, match="not an empty folder"):
        add(tmp_path)


def test_two_campaigns_cannot_share_a_folder(tmp_path):
    with open_journal(tmp_path, RECIPE), pytest.raises(InputError, match="another campaign is"):
        add(tmp_path)
