import tempfile
from pathlib import Path

import pytest
import zmq

from net.codec import pack
from net.transports.endpoints import SocketFolder
from net.transports.memory import MemoryNetwork, MemoryTransport
from net.transports.transport import Packet
from net.transports.zeromq import ZeroMqTransport

NAMES = ("zc", "lc", "end1.ccnv")


@pytest.fixture
def over_zeromq():
    context = zmq.Context()
    with tempfile.TemporaryDirectory() as folder:
        endpoints = SocketFolder(Path(folder))
        yield lambda name, lossless: ZeroMqTransport(context, endpoints, name, lossless=lossless)
        context.destroy()


@pytest.fixture(params=["memory", "zeromq"])
def transports(request, over_zeromq):
    if request.param == "memory":
        network = MemoryNetwork()
        return [MemoryTransport(network, name) for name in NAMES]
    made = [over_zeromq(name, lossless=True) for name in NAMES]
    for sender in made[:2]:
        sender.connect("end1.ccnv")
    return made


def test_packets_are_taken_in_the_order_asked_and_not_that_of_arrival(transports):
    zc, lc, ccnv = transports
    zc.send("end1.ccnv", [b"z1", b"z2"])
    zc.send("end1.ccnv", [b"z3"])
    lc.send("end1.ccnv", [b"l1"])
    assert ccnv.take(["lc", "zc"]) == [b"l1", b"z1", b"z2"]
    assert ccnv.take(["zc"]) == [b"z3"]


def test_in_real_time_nothing_is_queued_for_an_absent_peer(over_zeromq):
    zc = over_zeromq("zc", lossless=False)
    zc.connect("end1.ccnv")
    logged = []
    zc.log = lambda event, **fields: logged.append((event, fields))
    zc.send("end1.ccnv", [b"old"])
    zc.send("end1.ccnv", [b"old"])
    assert logged == [("receiver lost", {"receiver": "end1.ccnv"})]
    ccnv = over_zeromq("end1.ccnv", lossless=False)
    for attempt in range(500):
        zc.send("end1.ccnv", [b"%d" % attempt])
        if ccnv.inlet.poll(20):
            break
    dropped = 2 + int(ccnv.drain()[0].frames[0])
    assert logged[1:] == [("receiver back", {"receiver": "end1.ccnv", "dropped_packets": dropped})]


@pytest.mark.parametrize("lossless", [True, False])
def test_what_is_no_packet_passes_as_a_frame_for_the_node_to_reject(over_zeromq, lossless):
    ccnv = over_zeromq("end1.ccnv", lossless)
    noise = [b"", b"\xc1", b"\x91" * 5000, pack(("zc", ("text",)))]
    with ccnv.inlet.context.socket(zmq.PUSH) as sender:
        sender.connect(ccnv.inlet.last_endpoint)
        for message in (*noise, pack(Packet("zc", (b"sound",)))):
            sender.send(message)
        frames = ccnv.take(["zc"]) if lossless else []
        while b"sound" not in frames and ccnv.inlet.poll(10_000):
            frames += [frame for packet in ccnv.drain() for frame in packet.frames]
    assert frames == [*noise, b"sound"]
