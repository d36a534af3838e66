from ipaddress import IPv4Address, IPv4Network

import pytest

from net.topology import ANY_NODE, MAX_TRAINS, links_of
from net.transports.endpoints import BENCH, LAUNCHER
from net.transports.networks import MEMBERS, Networks, subnet_ending

NETWORKS = Networks("10.7")


def test_every_link_is_dialled_where_its_receiver_listens_on_a_network_of_both():
    for (sender, receiver), link in links_of(MAX_TRAINS).items():
        network = link.medium.name.lower()
        assert {sender, receiver} <= set(MEMBERS[network])
        endpoint = NETWORKS.dial(sender, receiver)
        assert endpoint == f"tcp://{NETWORKS.address(receiver, network)}:5500"
        assert endpoint in NETWORKS.listen(receiver)


def test_only_the_bench_listens_on_the_control_network():
    assert NETWORKS.listen(BENCH) == [NETWORKS.dial("zc", BENCH)] == ["tcp://10.7.0.2:5500"]
    assert NETWORKS.listen(LAUNCHER) == [NETWORKS.dial("zc", LAUNCHER)] == ["tcp://10.7.0.2:5501"]
    assert not [each for name in ANY_NODE for each in NETWORKS.listen(name) if "//10.7.0." in each]


def test_a_second_train_follows_the_nodes_of_the_first():
    names = ("end1.cpu1", "train", "t2.end1.cpu1")
    found = [NETWORKS.address(name, "control") for name in names]
    assert found == ["10.7.0.3", "10.7.0.16", "10.7.0.17"]


@pytest.mark.parametrize("network", MEMBERS)
def test_members_take_the_lowest_addresses_after_the_gateway(network):
    addresses = [IPv4Address(NETWORKS.address(name, network)) for name in MEMBERS[network]]
    assert (
        addresses
        == list(IPv4Network(f"10.7.{subnet_ending(network)}").hosts())[1 : len(addresses) + 1]
    )


@pytest.mark.parametrize(
    "prefix", ["", "10", "10.1.2", "10.256", "ten.one", "8.8", "0.0", "169.254"]
)
def test_a_prefix_must_be_private_or_loopback(prefix):
    with pytest.raises(ValueError, match="private or loopback"):
        Networks(prefix)
