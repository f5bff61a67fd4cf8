"""Two server processes on one database, 20 clients and 1000 edits, over loopback."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx2

from tests.support.networks import network
from tests.support.server import Server, where

CLIENTS, EDITS_EACH, KILL_AFTER = 20, 50, 400
CLIENTS_A_PROJECT = 5  # on both servers; one project of 1000 nodes would be much slower


def test_no_acknowledged_edit_is_lost_even_across_a_kill(settings, engineer, tmp_path):
    """Each edit adds a node of its own, so a lost one cannot hide under a later one."""
    urls = [engineer.store(network("0-1")) for _ in range(CLIENTS // CLIENTS_A_PROJECT)]
    acknowledged, time_to_kill, restarted = [], threading.Event(), threading.Event()

    def edit(client):
        url = urls[client // CLIENTS_A_PROJECT]
        with httpx2.Client(headers=engineer.headers, timeout=60, trust_env=False) as http:
            for number in range(EDITS_EACH):
                node = f"{client}/{number}"
                try:
                    reply = http.post(
                        f"{servers[client % 2].url}{url}/edits/nodes", data={"id": node}
                    )
                except httpx2.TransportError:
                    assert time_to_kill.is_set()
                    assert restarted.wait(60)
                    continue
                assert reply.status_code == 204, reply.text
                acknowledged.append((url, node))
                if len(acknowledged) >= KILL_AFTER:
                    time_to_kill.set()

    with ExitStack() as stack:

        def start_two():
            started = [stack.push(Server(tmp_path, **where(settings))) for _ in range(2)]
            return [server.__enter__() for server in started]

        servers = start_two()
        with ThreadPoolExecutor(CLIENTS) as clients:
            running = clients.map(edit, range(CLIENTS))
            assert time_to_kill.wait(300)
            for server in servers:
                server.kill()
            servers = start_two()
            restarted.set()
            list(running)

    assert len(acknowledged) >= CLIENTS * (EDITS_EACH - 1)
    for url in urls:
        stored = engineer.api("GET", url)
        nodes = {node["id"] for node in stored.json()["nodes"]} - {"0", "1"}
        assert {node for of, node in acknowledged if of == url} <= nodes
        assert stored.headers["ETag"] == f'"{len(nodes) + 1}"'
        assert len(engineer.api("GET", url, params={"revision": 1}).json()["nodes"]) == 2
