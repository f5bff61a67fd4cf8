"""What protects every page."""

import json
import mimetypes

import httpx2
import pytest
from fastapi.testclient import TestClient

from app.common.settings import Settings
from app.web.application import create_app
from app.web.templating import static_prefix
from tests.support.networks import SOURCE, network, pipe
from tests.support.server import Server, vodohin
from tests.support.site import PASSWORD


@pytest.mark.parametrize(
    ("changes", "is_personal"),
    [
        ({}, True),
        ({"host": "::1"}, True),
        ({"host": "0.0.0.0"}, False),
        ({"public_url": "https://water.example"}, False),
        ({"database_url": "postgresql://localhost/vodohin"}, False),
    ],
)
def test_what_counts_as_personal_use(changes, is_personal):
    assert Settings(**changes).is_personal == is_personal


def test_a_shared_server_prints_no_link_and_logs_no_secret(tmp_path, new_settings):
    with Server(tmp_path, database_url=new_settings("postgresql").database_url) as server:
        server.wait_for("(user add EMAIL --admin)")
        assert "/link/" not in server.output
        printed = vodohin("user", "add", "head@example.org", "--admin", **server.settings).stdout
        secret = printed.strip().rpartition("/")[2]
        with httpx2.Client(base_url=server.url, trust_env=False) as client:
            assert client.get(f"/link/{secret}").status_code == 200
            client.get(f"/shared/{secret}")
            client.get("/sign-in", params={"next": f"/link/{secret}"})
        server.wait_for("(GET /sign-in)")
        assert secret not in server.output


def test_headers(site):
    headers = site.visitor().get("/sign-in").headers
    assert "script-src 'self';" in headers["Content-Security-Policy"]
    assert (headers["Referrer-Policy"], headers["Cache-Control"]) == ("no-referrer", "no-store")


@pytest.mark.parametrize("public_url", [None, "https://water.example"])
def test_the_session_cookie(site, public_url):
    site.person("member", password=PASSWORD)
    visitor = site.with_settings(public_url=public_url).visitor()
    signed_in = visitor.do("/sign-in", email="member@example.org", password=PASSWORD)
    attributes = set(signed_in.headers["Set-Cookie"].split("; "))
    assert attributes >= {"HttpOnly", "SameSite=lax"}
    assert ("Secure" in attributes) == bool(public_url)


def test_a_foreign_host_name_is_refused(site):
    client = site.visitor().client
    assert client.get("/sign-in", headers={"Host": "other.example"}).status_code == 400


def test_a_form_needs_its_own_sessions_token_and_origin(site, engineer):
    own, foreign = (p.page("/").body["data-csrf"] for p in (engineer, site.person("other")))

    def status(token, **headers):
        form = {"csrf_token": token, "name": "x"}
        return engineer.client.post("/projects", data=form, headers=headers).status_code

    assert status(own) == 303
    assert status(foreign) == 403
    assert status(own, Origin="https://other.example") == 403
    assert status(own, **{"Sec-Fetch-Site": "same-site"}) == 403


def test_signing_in_leads_only_to_this_site(site):
    visitor = site.visitor()
    for wanted in ("//other.example", "https://other.example", "/\\other.example", "/\t/other"):
        assert visitor.page("/sign-in", next=wanted).select_one("[name=next]")["value"] == "/"


def test_users_text_stays_text_on_every_page(site):
    text = '"><u>{x}'
    person = site.person("member", is_admin=True)
    person.do("/account/name", name=text)
    person.do("/account/tokens", name=text)
    organisation = person.do("/organisations", name=text).headers["HX-Redirect"]
    data = network(pipe(f"0-{text}"), name=text, note=text, sources=[SOURCE | {"id": text}])
    district = {"name": text, "population": 900, "norm_l_per_day": 200}
    data["demand"] = {"districts": [district], "k_day": 1, "alpha": 1}
    data["nodes"] = [node | {"elevation_m": 100} for node in data["nodes"]]
    url = person.store(json.loads(json.dumps(data).replace('"pe"', json.dumps(text))))
    person.set_length(url, f"0-{text}", "5")
    person.do(f"{url}/versions", name=text)
    tabs = [
        "plan",
        "variants",
        "card",
        "plan?table=pipes",
        "plan?table=nodes",
        "plan?table=materials",
        "sources",
        "history",
        "access",
    ]
    tabs += ["compare?left=1", f"reliability?direction={text}", f"plan?node={text}", "demand"]
    tabs += ["plan?panel=review", "demand?table=nodes", "hydraulics"]
    tabs += [f"hydraulics/{view}" for view in ("heads", "tower", "cost", "site", "catalogue")]
    tabs += ["checks", *(f"hydraulics/{view}" for view in ("wells", "fire", "cases", "sizes"))]
    for address in ["/", "/account", "/admin", organisation, *(f"{url}/{tab}" for tab in tabs)]:
        page = person.page(address)
        assert page.find("u") is None, address
        assert not any("<u>" in plot["data-figure"] for plot in page.select("[data-figure]"))
        assert not page.select("script:not([src])"), address


@pytest.mark.parametrize("is_chunked", [False, True])
def test_a_body_over_the_limit_is_told_the_limit(engineer, is_chunked):
    body = b" " * 21 * 2**20
    reply = engineer.api("POST", "/projects", content=iter([body]) if is_chunked else body)
    assert reply.status_code == 413
    assert "the limit is 20 MB" in reply.json()["detail"][0]["msg"]
    assert "the limit is 20 MB" in engineer.post("/imports", files={"file": body}).text


@pytest.mark.parametrize("key", ["\0", "\ud800"])
def test_a_key_that_no_database_takes_is_refused(engineer, key):
    url, body = engineer.store(network()), json.dumps({"owner_id": key, "key": key})
    reply = engineer.api(
        "POST", f"{url}/library", {"Content-Type": "application/json"}, content=body
    )
    assert reply.status_code in (404, 422)


def test_scripts_are_served_as_scripts_whatever_the_system_takes_them_for(settings, database):
    mimetypes.add_type("text/plain", ".js")  # as in many a Windows registry
    client = TestClient(create_app(settings, database), base_url="http://localhost")
    script = client.get(f"{static_prefix()}/vendor/htmx/htmx.min.js")
    assert script.headers["content-type"].startswith("text/javascript")
