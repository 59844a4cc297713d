from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Empty

import pytest
from kombu import Connection


def queue_in(folder):
    options = {"folder": str(folder)}
    connection = Connection(transport="kursblatt.jobs.folder_queue:Transport", transport_options=options)
    return connection.SimpleQueue("jobs", no_ack=True)


def drain(queue):
    taken = []
    while True:
        try:
            taken.append(queue.get_nowait().payload)
        except Empty:
            return taken


def test_several_readers_get_each_message_once_and_in_order(tmp_path):
    queue = queue_in(tmp_path)
    for number in range(200):
        queue.put(number)
    assert queue.qsize() == 200
    with ThreadPoolExecutor(3) as pool:
        shares = list(pool.map(drain, [queue_in(tmp_path) for _ in range(3)]))
    assert sorted(number for share in shares for number in share) == list(range(200))
    assert all(share == sorted(share) for share in shares)
    assert not list(tmp_path.iterdir())


def test_a_message_is_not_seen_before_it_is_whole(tmp_path, monkeypatch):
    reader, seen = queue_in(tmp_path), []

    def write_slowly(path, text):
        path.touch()
        seen.append(reader.qsize())
        path.write_bytes(text.encode())

    monkeypatch.setattr(Path, "write_text", write_slowly)
    queue_in(tmp_path).put("wake")
    assert (seen, drain(reader)) == ([0], ["wake"])


@pytest.mark.parametrize("content", [b"", b'{"body": "', b"\0\0\0\0", b"\xff"])
def test_a_damaged_message_holds_up_no_other(tmp_path, content):
    (tmp_path / "0.jobs.msg").write_bytes(content)
    queue = queue_in(tmp_path)
    queue.put("wake")
    assert drain(queue) == ["wake"]
    assert not list(tmp_path.iterdir())


def test_clearing_leaves_nothing(tmp_path):
    queue = queue_in(tmp_path / "queue")
    queue.put("wake")
    assert (queue.clear(), drain(queue)) == (1, [])
