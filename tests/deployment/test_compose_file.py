"""docker-compose.yml against the tables of nodes and links. No engine is needed."""

import re
from pathlib import Path

import pytest
import yaml

from net.topology import NODES, Medium
from net.transports.networks import MEMBERS, Networks

TEXT = (Path(__file__).parents[2] / "docker-compose.yml").read_text()


def with_variables(**values):
    def value(match):
        return values.get(match[1], match[2])

    return yaml.safe_load(re.sub(r"\$\{(\w+):-([^}]*)\}", value, TEXT))


FILE = with_variables()
SERVICES = FILE["services"]


def test_there_is_a_service_for_each_node_and_one_for_the_bench():
    assert set(SERVICES) == {*NODES, "bench"}
    for name in NODES:
        assert SERVICES[name]["entrypoint"][:2] == ["atp", "node"]
        assert SERVICES[name]["command"] == [name]


def test_there_is_a_closed_network_for_each_medium_and_one_for_control():
    closed = {"control", *(medium.name.lower() for medium in Medium)}
    assert set(FILE["networks"]) == {*closed, "page"}
    for network in map(FILE["networks"].get, closed):
        assert network["internal"] is True
        assert network["driver_opts"] == {"com.docker.network.bridge.inhibit_ipv4": "true"}


@pytest.mark.parametrize("file", [FILE, with_variables(ATP_NETWORK="172.30")], ids=["usual", "set"])
def test_each_service_has_the_addresses_that_its_process_will_use(file):
    for name, service in file["services"].items():
        networks = Networks(service["environment"]["ATP_NETWORK"])
        assert service["networks"] == {
            network: {"ipv4_address": networks.address(name, network)}
            for network, members in MEMBERS.items()
            if name in members
        }
        for network in service["networks"]:
            subnet = networks.subnet(network)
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


def test_the_image_is_built_before_any_use_and_the_bench_is_stopped_first():
    (builder,) = (name for name, service in SERVICES.items() if "build" in service)
    assert all(builder in SERVICES[name]["depends_on"] for name in set(SERVICES) - {builder})
    assert set(SERVICES["bench"]["depends_on"]) == set(NODES)


def test_it_has_no_key_that_one_version_of_compose_rejects_or_warns_of():
    assert {key for key in FILE if not key.startswith("x-")} == {"services", "networks"}
