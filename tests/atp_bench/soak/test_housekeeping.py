from atp_bench.soak.housekeeping import LATEST_ENTRIES, MOST_LOG_BYTES, Tail, rotate_logs


def test_a_tail_sees_each_entry_once_and_keeps_the_latest():
    tail, entries, seen = Tail(), [], []
    for start in range(0, 9000, 3):
        entries += range(start, start + 3)
        seen += tail.news(entries)
        assert len(entries) < 2 * LATEST_ENTRIES
    assert (seen, tail.count) == ([*range(9000)], 9000)
    assert entries[-LATEST_ENTRIES:] == seen[-LATEST_ENTRIES:]


def test_a_node_goes_on_writing_to_a_log_that_was_rotated(tmp_path):
    (tmp_path / "lc.jsonl").write_text("x" * MOST_LOG_BYTES)
    with (tmp_path / "zc.jsonl").open("ab", buffering=0) as log:
        log.write(b"x" * (MOST_LOG_BYTES + 1))
        rotate_logs(tmp_path)
        log.write(b"next")
    assert {path.name: path.stat().st_size for path in tmp_path.iterdir()} == {
        "lc.jsonl": MOST_LOG_BYTES,
        "zc.jsonl": 4,
        "zc.jsonl.1": MOST_LOG_BYTES + 1,
    }
