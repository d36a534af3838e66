"""A run on the nodes of a compose file for two trains."""

import pytest

from atp_bench.errors import InputError
from atp_bench.run.plan import planned
from atp_bench.scenario.file import plain_scenario
from atp_bench.scenario.scenario import Departure


def followers(trains):
    with planned(plain_scenario()._replace(trains=trains), deployed_trains=2) as plan:
        return [(duty.calls[0].name, duty.start_ms) for duty in plan.site.world.followers]


def test_a_run_that_names_no_trains_gets_those_of_the_file():
    assert followers(None) == [("Alder", 120_000)]


def test_a_run_keeps_the_trains_that_it_lists():
    assert followers((Departure(), Departure("from_cedar", 5000))) == [("Cedar", 5000)]


@pytest.mark.parametrize("trains", [1, 3])
def test_another_number_is_refused_with_the_command_that_mends_it(trains):
    with pytest.raises(InputError, match=f"file's is 2; .*`atp compose --trains {trains}`"):
        followers((Departure(),) * trains)
