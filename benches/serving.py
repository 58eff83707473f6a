"""scp serve on loopback: the latency of one client, and many clients at once."""

import http.client
import itertools
import json
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from urllib.parse import urlencode, urlsplit

import checks
from harness import corpus, read_jsonl, served

CLIENTS = 32
SECONDS = 60.0
# Memory is compared with that after this share of the run, when caches are full.
WARM_UP = 0.25


@dataclass
class Tally:
    milliseconds: list[float] = field(default_factory=list)
    errors: int = 0

    def percentile(self, percent: int) -> float:
        return statistics.quantiles(self.milliseconds, n=100, method="inclusive")[percent - 1]


def search_paths(queries: list[str]) -> list[str]:
    return [f"/api/search?{urlencode({'q': query})}" for query in queries]


def typing_paths(queries: list[str]) -> list[str]:
    """What the page asks for while each query is typed, at every third key."""
    starts = [query[:end] for query in queries for end in range(1, len(query), 3)]
    return [f"{path}&top=20&complete=true&facets=true" for path in search_paths(starts)]


def ask(address: str, paths: list[str], seconds: float | None = None) -> Tally:
    """On one connection: each path once, or again and again for `seconds`."""
    tally, connection = Tally(), http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
    begun = time.perf_counter()
    for path in paths if seconds is None else itertools.cycle(paths):
        start = time.perf_counter()
        if seconds is not None and start - begun > seconds:
            break
        try:
            connection.request("GET", path)
            response = connection.getresponse()
            body = response.read()
            tally.milliseconds.append(1000 * (time.perf_counter() - start))
            tally.errors += response.status != 200 or "hits" not in json.loads(body)
        except (OSError, ValueError, http.client.HTTPException):
            tally.errors += 1
            connection.close()
    connection.close()
    return tally


def megabytes(process: int) -> float:
    try:
        with open(f"/proc/{process}/status", encoding="utf-8") as status:
            kilobytes = next(line.split()[1] for line in status if line.startswith("VmRSS"))
    except FileNotFoundError:
        kilobytes = subprocess.check_output(["ps", "-o", "rss=", "-p", str(process)], text=True)
    return int(kilobytes) * 1024 / 1e6


def check_answered(name: str, tallies: list[Tally]) -> None:
    errors = [[tally.errors] for tally in tallies]
    checks.same(f"{name}: clients that met an error", errors, [[0]] * len(tallies))


def bench(seconds: float = SECONDS) -> None:
    queries = [row["text"] for row in read_jsonl(corpus("recall/queries.jsonl"))]
    loads = {"whole queries": search_paths(queries) * 5, "as you type": typing_paths(queries)}
    with served("--data", corpus("wiki-text.jsonl")) as (address, process):
        for name, paths in loads.items():
            tally = ask(address, paths)
            check_answered(name, [tally])
            print(f"{name}: {len(paths)} requests, median {tally.percentile(50):.2f} ms")
            checks.cost(f"{name}: p99 for one client, ms", tally.percentile(99), most=20)

        paths = [path for load in loads.values() for path in load]
        starts = [client * len(paths) // CLIENTS for client in range(CLIENTS)]
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(ask, address, paths[at:] + paths[:at], seconds) for at in starts]
            time.sleep(seconds * WARM_UP)
            warm = megabytes(process)
            tallies = [client.result() for client in clients]
        every = Tally([taken for tally in tallies for taken in tally.milliseconds])
        rate = len(every.milliseconds) / seconds
        print(f"{CLIENTS} clients: {rate:.0f} requests a second, p99 {every.percentile(99):.0f} ms")
        check_answered(f"{CLIENTS} clients", tallies)
        checks.ratio("memory at the end, against early on", megabytes(process), warm, most=1.1)
