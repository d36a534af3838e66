"""The compose files against the tables of nodes and links. No engine is needed."""

import re
from pathlib import Path

import pytest
import yaml

from atp_bench.containers.compose_file import compose_text
from net.topology import NODES, Medium, nodes_of
from net.transports.networks import MEMBERS, Networks, subnet_ending
from tests.system.bench import atp

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()


def with_variables(text=TEXT, **values):
    def value(match):
        return values.get(match[1], match[2])

    return yaml.safe_load(re.sub(r"\$\{(\w+):-([^}]*)\}", value, text))


FILE = with_variables()
SERVICES = FILE["services"]


THREE_TRAINS = with_variables(compose_text(3, None, ".", {}))


def test_the_checked_in_file_is_the_one_for_one_train():
    assert compose_text(1, None, ".", {}) == TEXT


@pytest.mark.parametrize(("file", "trains"), [(FILE, 1), (THREE_TRAINS, 3)], ids=["1", "3"])
def test_there_is_a_service_for_each_node_and_one_for_the_bench(file, trains):
    services = dict(file["services"])
    bench = services.pop("bench")
    assert set(services) == set(bench["depends_on"]) == set(nodes_of(trains))
    assert bench["environment"]["ATP_TRAINS"] == str(trains)
    for name, service in services.items():
        assert service["entrypoint"][:2] == ["atp", "node"]
        assert service["command"] == [name]


def test_a_file_elsewhere_names_the_checkout_and_its_bases_and_replaces_no_other(tmp_path):
    checkout, out = tmp_path / "my $copy", tmp_path / "two.yml"
    (checkout / "docker").mkdir(parents=True)
    (checkout / "docker/bench").touch()
    (checkout / ".env").write_text("ATP_BASE=mine:1\n")
    done = atp("compose", "--trains", "2", "--headway", "90s", "--out", out, cwd=checkout)
    assert done.returncode == 0
    again = atp("compose", "--trains", "3", "--out", out, cwd=checkout)
    assert (again.returncode, "exists already" in again.stderr) == (2, True)
    services = with_variables(out.read_text())["services"]
    bench, build = services["bench"], services["train"]["build"]
    assert (len(services), bench["environment"]["ATP_HEADWAY"]) == (25, "90000ms")
    assert (build["context"], build["args"]["BASE"]) == (f"{tmp_path}/my $$copy", "mine:1")
    assert bench["volumes"][1] == f"{build['context']}:/checkout:ro"


def test_too_many_trains_get_no_file(tmp_path):
    refused = atp("compose", "--trains", "25", cwd=tmp_path)
    assert (refused.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "from 1 to 24" in refused.stderr


def test_there_is_a_closed_network_for_each_medium_and_one_for_control():
    closed = {"control", *(medium.name.lower() for medium in Medium)}
    assert set(FILE["networks"]) == {*closed, "page"}
    for network in map(FILE["networks"].get, closed):
        assert network["internal"] is True
        assert network["driver_opts"] == {"com.docker.network.bridge.inhibit_ipv4": "true"}


@pytest.mark.parametrize(
    "file", [FILE, with_variables(ATP_NETWORK="172.30"), THREE_TRAINS], ids=["usual", "set", "3"]
)
def test_each_service_has_the_addresses_that_its_process_will_use(file):
    for name, service in file["services"].items():
        networks = Networks(service["environment"]["ATP_NETWORK"])
        assert service["networks"] == {
            network: {"ipv4_address": networks.address(name, network)}
            for network, members in MEMBERS.items()
            if name in members
        }
        for network in service["networks"]:
            subnet = f"{networks.prefix}.{subnet_ending(network)}"
            assert file["networks"][network]["ipam"] == {"config": [{"subnet": subnet}]}


@pytest.mark.parametrize(("file", "port"), [(FILE, 8765), (with_variables(ATP_PORT="9000"), 9000)])
def test_the_live_page_is_published_on_loopback_only_from_a_network_of_its_own(file, port):
    services = file["services"]
    assert services["bench"]["ports"] == [f"127.0.0.1:{port}:{port}"]
    assert services["bench"]["environment"]["ATP_PORT"] == str(port)
    assert [name for name in services if "page" in services[name]["networks"]] == ["bench"]


def test_no_container_has_a_hold_on_the_host():
    for service in SERVICES.values():
        assert not {"privileged", "network_mode", "pid", "devices"} & set(service)
        assert service["cap_drop"] == ["ALL"]
    for name in NODES:
        assert not {"ports", "volumes", "user", "cap_add"} & set(SERVICES[name])
    assert SERVICES["bench"]["volumes"] == ["./runs:/atp/runs", ".:/checkout:ro"]


def test_the_image_is_built_before_any_use():
    (builder,) = (name for name, service in SERVICES.items() if "build" in service)
    assert all(builder in SERVICES[name]["depends_on"] for name in set(SERVICES) - {builder})


def test_it_has_no_key_that_one_version_of_compose_rejects_or_warns_of():
    assert {key for key in FILE if not key.startswith("x-")} == {"services", "networks"}
