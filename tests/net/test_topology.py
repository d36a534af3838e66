from net.topology import LINKS, NODES


def test_the_nodes_are_the_fourteen_that_users_name():
    onboard = [
        f"end{end}.{part}" for end in "12" for part in ("cpu1", "cpu2", "vpb", "ccnv", "viom")
    ]
    assert list(NODES) == [*onboard, "zc", "lc", "cbi", "train"]


def test_every_node_sends_and_receives():
    assert {sender for sender, _ in LINKS} == {receiver for _, receiver in LINKS} == set(NODES)


def test_both_ends_are_wired_alike():
    def mirrored(name):
        return name.replace("end1", "x").replace("end2", "end1").replace("x", "end2")

    assert {(mirrored(sender), mirrored(receiver)) for sender, receiver in LINKS} == set(LINKS)
