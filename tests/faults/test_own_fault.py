import re

from starlette.testclient import TestClient

from app.services.projects import store
from tests.support.networks import network
from tests.support.site import words


def test_it_shows_an_id_that_is_in_the_log_and_nothing_of_the_code(
    site, engineer, monkeypatch, caplog
):
    url = engineer.store(network("0-1"))
    monkeypatch.setattr(store, "load", lambda *_: 1 / 0)
    client = TestClient(site.app, "http://localhost", raise_server_exceptions=False)
    headers = engineer.headers | {"Accept-Language": "en"}
    del headers["HX-Request"]
    for path, kind in ((f"{url}/plan", "text/html"), (f"/api/v1{url}", "application/json")):
        reply = client.get(path, headers=headers)
        assert (reply.status_code, reply.headers["Content-Type"].split(";")[0]) == (500, kind)
        assert re.search("under ([0-9a-f]{8})", words(reply))[1] in caplog.text
        assert "Division" not in reply.text
