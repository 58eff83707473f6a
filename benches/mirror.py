"""Serves saved pages on loopback, as the wiki would."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def mirror(folder: Path, latency: float = 0) -> Iterator[str]:
    """Yields the base URL. Each answer waits for `latency` seconds."""

    def answer(status: str, body: bytes) -> bytes:
        headers = f"Content-Type: text/html; charset=utf-8\r\nContent-Length: {len(body)}"
        return f"HTTP/1.1 {status}\r\n{headers}\r\n\r\n".encode() + body

    found = {f"/{page.stem}": answer("200 OK", page.read_bytes()) for page in folder.glob("*.html")}
    missing = answer("404 Not Found", b"<div id='page-content'>Unwritten</div>")

    async def converse(requests: asyncio.StreamReader, answers: asyncio.StreamWriter) -> None:
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while True:
                path = (await requests.readuntil(b"\r\n\r\n")).split()[1].decode()
                await asyncio.sleep(latency)
                answers.write(found.get(path, missing))
        answers.close()

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(asyncio.start_server(converse, "127.0.0.1", 0, backlog=1024))
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        server.close()
