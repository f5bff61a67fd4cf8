"""Make the requests that a browser makes, with a client so light that it can share the cores."""

import gzip
import http.client
import json
import re
import time
from urllib.parse import urlencode, urlsplit

from benchmarks.served import Served, Visitor

PLAN = "plan?table=pipes"  # with a table open, which is the slower way to have it
_LENGTH_CELL = re.compile(
    rb'data-target="(pipes/\d+/length_m)" data-reading="number" data-seen="(\w+)"'
)


class Browser:
    """One user with one of their projects open. `errors` counts the requests that failed."""

    def __init__(self, served: Served, visitor: Visitor, project: int = 0) -> None:
        host = urlsplit(served.server.url).netloc
        self._connection = http.client.HTTPConnection(host, timeout=300)
        self._headers = visitor.headers | {"Content-Type": "application/x-www-form-urlencoded"}
        self._url, self.errors = visitor.projects[project], 0
        self._tags = {"page": "", "plan": ""}
        self._cell: dict[str, str] = {}
        self._last_tag = ""

    def fetch(
        self, path: str, form: dict[str, str] | None = None, more: dict[str, str] | None = None
    ) -> bytes:
        """GET a path under the project, or POST a form to it, and return the reply's body."""
        method, body = ("GET", None) if form is None else ("POST", urlencode(form))
        try:
            reply = self._send(method, f"{self._url}/{path}", body, self._headers | (more or {}))
            self.errors += reply.status >= 400
            self._last_tag, content = reply.headers.get("ETag", ""), reply.read()
        except (OSError, http.client.HTTPException):
            self.errors += 1
            self.close()
            return b"{}"
        return gzip.decompress(content) if reply.headers.get("Content-Encoding") else content

    def _send(
        self, method: str, url: str, body: str | None, headers: dict[str, str]
    ) -> http.client.HTTPResponse:
        """Send a request. Like a browser, send it again if the idle connection was closed."""
        was_open = self._connection.sock is not None
        try:
            self._connection.request(method, url, body, headers)
            return self._connection.getresponse()
        except ConnectionError:
            if not was_open:
                raise
            self.close()
            return self._send(method, url, body, headers)

    def open(self, tab: str) -> bytes:
        """Load a tab, and its plan unless the browser's cache has that."""
        page = self.fetch(tab)
        if tab.startswith("plan"):
            self.fetch("plan/network", more={"If-None-Match": self._tags["plan"]})
            self._tags["plan"] = self._last_tag
            if not self._cell and (found := _LENGTH_CELL.search(page)):
                target, seen = (part.decode() for part in found.groups())
                self._cell = {"target": target, "reading": "number", "seen": seen}
        return page

    def await_results(self, tab: str) -> None:
        """Ask for a tab again and again until nothing on it is being calculated."""
        while b"data-busy" in self.fetch(tab):
            time.sleep(0.6)

    def edit(self, length_m: int, tab: str = PLAN) -> None:
        """Change the first pipe's length, and take the changes of a tab with the reply."""
        wanted = {"X-Page": f"{self._url}/{tab}", "X-Has": " ".join(self._tags.values())}
        updates = json.loads(
            self.fetch("edits/cell", self._cell | {"value": str(length_m)}, wanted)
        )
        self._cell |= json.loads(updates["reply"]["body"])
        self._tags |= {name: updates[name]["tag"] for name in self._tags if updates.get(name)}

    def close(self) -> None:
        self._connection.close()
