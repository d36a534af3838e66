import pytest

from atp_bench.errors import InputError
from atp_bench.soak.service import usual_project, usual_service


@pytest.mark.parametrize(("trains", "service"), [(1, "shuttle"), (4, "circle")])
def test_one_train_shuttles_and_several_circulate(trains, service):
    assert usual_service(usual_project(trains), trains, as_listed=False) == service


@pytest.mark.parametrize(("project", "trains"), [("demo", 2), ("junction", 2), ("metro", 8)])
def test_trains_that_would_block_each_other_are_refused(project, trains):
    with pytest.raises(InputError, match=f"no repeating service that {trains} trains can share"):
        usual_service(project, trains, as_listed=False)
