"""Connections beyond what the loop can hold are turned away, and the service goes on."""

import asyncio

from lagwise.web import server


def test_the_excess_is_refused_until_a_place_is_free(monkeypatch):
    monkeypatch.setattr(server, "_MOST_CONNECTIONS", 2)

    async def visit(listener):
        left, writers = asyncio.Event(), []

        async def greet(reader, writer):
            writer.write(b"hello\n")
            await reader.read()
            writer.close()
            await writer.wait_closed()
            left.set()

        async def connect():
            reader, writer = await asyncio.open_connection(*listener.getsockname())
            writers.append(writer)
            return await reader.readline()

        async with await asyncio.start_server(greet, sock=listener):
            answers = [await connect() for _ in range(3)]
            writers[0].close()
            await left.wait()
            answers.append(await connect())
            for writer in writers:
                writer.close()
        return answers

    with server._listen("127.0.0.1", 0) as listener, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        answers = runner.run(asyncio.wait_for(visit(listener), 60))
    assert answers == [b"hello\n", b"hello\n", b"HTTP/1.1 503 Service Unavailable\r\n", b"hello\n"]
