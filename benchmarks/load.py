"""Load on loopback, bounded in count and time. It imports little, because it runs in processes of its own."""

import asyncio
import itertools
import re
import time


def _request(path):
    return f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()


def requests_a_second(port, paths, connections=32, duration=8):
    """Each connection asks for the next path as soon as it has its answer, which must be a 200."""
    requests = itertools.cycle([_request(path) for path in paths])

    async def ask(end):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        answers = 0
        while time.monotonic() < end:
            writer.write(next(requests))
            head = await reader.readuntil(b"\r\n\r\n")
            assert head.startswith(b"HTTP/1.1 200"), head
            await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
            answers += 1
        writer.close()
        return answers

    async def run():
        end = time.monotonic() + duration
        return sum(await asyncio.gather(*(ask(end) for _ in range(connections))))

    return asyncio.run(run()) / duration


def arrivals(port, path, clients, events, is_ready):
    """For each client, the monotonic time at which each of the next events arrived."""

    class Client(asyncio.Protocol):
        def __init__(self):
            self.times = []
            self.has_begun = asyncio.Event()
            self.has_all = asyncio.Event()

        def connection_made(self, transport):
            transport.write(_request(path))

        def data_received(self, data):
            self.times += [time.monotonic()] * data.count(b'"payload":')
            if b"heartbeat" in data:
                self.has_begun.set()
            if len(self.times) >= events:
                self.has_all.set()

    async def run():
        loop = asyncio.get_running_loop()
        opened = [await loop.create_connection(Client, "127.0.0.1", port) for _ in range(clients)]
        async with asyncio.timeout(300):
            for _transport, client in opened:
                await client.has_begun.wait()
            is_ready.set()
            for _transport, client in opened:
                await client.has_all.wait()
        return [client.times for _transport, client in opened]

    return asyncio.run(run())
