import socket
import sys
from pathlib import Path

import pytest

from atp_bench.campaign import cluster
from atp_bench.errors import BenchError, InputError


@pytest.fixture
def deaf_address():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{reserved.getsockname()[1]}"


@pytest.mark.parametrize("address", ["127.0.0.1:8786", "tcp://localhost:8786", "tcp://[::1]:8786"])
def test_a_loopback_address_is_taken(address):
    assert cluster.checked_address(address) == "tcp://" + address.removeprefix("tcp://")


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:x", "192.0.2.1:1", "a.invalid:1"])
def test_any_other_address_is_refused(address):
    with pytest.raises(InputError, match="not a loopback address"):
        cluster.checked_address(address)


def test_the_manual_keeps_every_dask_server_on_loopback():
    manual = (Path(__file__).parents[3] / "docs/campaigns.md").read_text().replace("\\\n", "")
    scheduler, worker = (line for line in manual.splitlines() if line.startswith("dask "))
    for command in (scheduler, worker):
        assert "--host 127.0.0.1" in command
        assert "--dashboard-address 127.0.0.1:" in command


def test_without_dask_the_extra_is_named(monkeypatch, deaf_address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(BenchError, match=r"\[cluster\]"), cluster.cluster_workers(deaf_address):
        pass


def test_a_scheduler_that_does_not_answer_is_a_clear_error(monkeypatch, deaf_address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECTION_TIMEOUT_S", 0.2)
    with pytest.raises(BenchError, match="no Dask"), cluster.cluster_workers(deaf_address):
        pass


@pytest.fixture
def client(monkeypatch):
    """The one that the campaign will get, of a cluster with one worker."""
    distributed = pytest.importorskip("distributed")
    private = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **private) as local:
        client = distributed.Client(local, set_as_default=False)
        monkeypatch.setattr(distributed, "Client", lambda *_, **__: client)
        yield client


def answers(client, work, tasks):
    with cluster.cluster_workers(client.scheduler.address) as workers:
        return sorted(workers(work, tasks))


def test_more_tasks_than_are_sent_at_once_are_all_answered(client, monkeypatch):
    monkeypatch.setattr(cluster, "MOST_IN_FLIGHT", 2)
    assert answers(client, abs, range(-5, 0)) == [1, 2, 3, 4, 5]


def test_an_error_of_the_work_itself_is_not_put_down_to_the_cluster(client):
    with pytest.raises(TypeError):
        answers(client, abs, ["no number"])


def test_a_client_that_has_closed_between_two_runs_is_a_clear_error(client):
    def tasks():
        client.close()
        yield 1

    with pytest.raises(BenchError, match="same --out to resume"):
        answers(client, abs, tasks())


def test_a_scheduler_that_is_lost_while_an_answer_is_fetched_is_a_clear_error(client, monkeypatch):
    from distributed.comm import CommClosedError

    async def hang_up(**_):
        raise CommClosedError

    monkeypatch.setattr(client.scheduler, "gather", hang_up)
    with pytest.raises(BenchError, match="same --out to resume"):
        answers(client, abs, [1])
