"""PostgreSQL crashes and comes back while people are editing, on a server of two processes."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx2
import pytest

from app.common.settings import Settings
from app.services.storage.migrate import migrate
from tests.support import postgres
from tests.support.networks import network
from tests.support.server import Server
from tests.support.site import Site

CLIENTS = 6


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def own_cluster():
    with postgres.running_cluster() as running:
        yield running


def test_the_server_recovers_by_itself(own_cluster, connect, application, tmp_path):
    settings = Settings(database_url=own_cluster.new_database())
    migrate(database := connect(settings))
    engineer = Site(settings, database, application).person("engineer")
    url, is_over = engineer.store(network("0-1")), threading.Event()
    replies = [[] for _ in range(CLIENTS)]

    def edit(client):
        with httpx2.Client(headers=engineer.headers, timeout=60, trust_env=False) as http:
            for node in (f"{client}/{number}" for number in itertools.count()):
                if is_over.wait(0.05):
                    return
                reply = http.post(f"{server.url}{url}/edits/nodes", data={"id": node})
                replies[client].append((node, reply.status_code))

    def all_get(status):
        wait_until(lambda: all([code for _, code in own[-3:]] == [status] * 3 for own in replies))

    with (
        Server(tmp_path, database_url=settings.database_url, workers=2) as server,
        ThreadPoolExecutor(CLIENTS) as clients,
    ):
        running = clients.map(edit, range(CLIENTS))
        try:
            all_get(204)
            own_cluster.crash()
            all_get(503)
            own_cluster.start()
            all_get(204)
        finally:
            is_over.set()
        list(running)

    every = dict(itertools.chain(*replies))
    stored = {node["id"] for node in engineer.stored(url)["nodes"]}
    assert set(every.values()) == {204, 503}
    assert {node for node, status in every.items() if status == 204} <= stored
    assert "Traceback" not in server.output
