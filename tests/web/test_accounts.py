"""Ways in: passwords, one-time links, tokens."""

from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.services.accounts import sessions, throttle
from app.services.accounts.tables import Attempt, BrowserSession, OneTimeLink, User
from app.services.storage.base import Base, now
from tests.support.networks import network
from tests.support.site import PASSWORD, words


@pytest.fixture
def admin(site):
    return site.person("admin", is_admin=True)


@pytest.fixture
def member(site):
    return site.person("member", password=PASSWORD)


def sign_in(site, email, password=PASSWORD):
    return site.visitor().post("/sign-in", email=email, password=password)


def set_all(site, table, **values):
    with site.database.transaction() as db:
        db.execute(update(table).values(**values))


def test_signing_in_renews_the_session_and_signing_out_ends_it(site, member):
    visitor, copier = site.visitor(), site.visitor()
    planted = visitor.cookie
    visitor.do("/sign-in", email=" Member@Example.org", password=PASSWORD)
    assert visitor.cookie != planted
    copier.client.cookies.update(visitor.client.cookies)
    assert copier.is_signed_in
    visitor.do("/sign-out")
    assert not copier.is_signed_in


def test_a_wrong_password_and_an_unknown_address_are_answered_alike(site, member, monkeypatch):
    monkeypatch.setattr(throttle, "MAX_FOR_AN_ADDRESS", 2)
    known, unknown = (
        [(r.status_code, r.text) for r in (sign_in(site, email, "wrong") for _ in range(3))]
        for email in (member.email, "nobody@example.org")
    )
    assert known == unknown
    assert [status for status, _ in known] == [422, 422, 429]

    replica = site.with_settings()
    assert sign_in(replica, member.email).status_code == 429
    set_all(site, Attempt, created_at=now() - timedelta(minutes=16))
    assert sign_in(replica, member.email).is_success


def test_one_client_cannot_try_many_addresses(site, monkeypatch):
    monkeypatch.setattr(throttle, "MAX_FROM_A_CLIENT", 2)
    assert [sign_in(site, f"{n}@example.org").status_code for n in range(3)] == [422, 422, 429]


@pytest.mark.parametrize(
    "age", [{"used_at": sessions.MAX_IDLE_TIME}, {"created_at": sessions.MAX_LIFETIME}]
)
def test_a_session_expires(site, engineer, age):
    assert engineer.is_signed_in
    set_all(site, BrowserSession, **{column: now() - limit for column, limit in age.items()})
    assert not engineer.is_signed_in


def test_an_invitation_is_spent_by_one_successful_post(site, admin):
    link, newcomer = admin.secret_from("/admin/invitations"), site.visitor()
    assert newcomer.page(link).select_one("[name=password]")
    assert "from 12" in words(newcomer.post(link, email="new@example.org", password="short"))
    assert "already is" in words(newcomer.post(link, email=admin.email, password=PASSWORD))
    assert not newcomer.is_signed_in
    newcomer.do(link, email="new@example.org", password="лише малі літери")
    assert newcomer.is_signed_in
    assert site.visitor().post(link, email="next@example.org", password=PASSWORD).status_code == 404


@pytest.mark.parametrize("end", ["expiry", "revocation"])
def test_links_expire_and_can_be_revoked(site, admin, engineer, end):
    links = [
        admin.secret_from(f"/admin/{p}") for p in ("invitations", f"users/{engineer.id}/reset")
    ]
    if end == "expiry":
        set_all(site, OneTimeLink, expires_at=now())
    else:
        for form in admin.page("/admin").select("form[action$=revoke]"):
            admin.do(form["action"])
    for link in links:
        refused = site.visitor().post(link, email="new@example.org", password=PASSWORD)
        assert refused.status_code == 404


def test_a_reset_ends_the_accounts_sessions_and_tokens(site, admin, member):
    owner = site.visitor()
    owner.do(admin.secret_from(f"/admin/users/{member.id}/reset"), password="a new password here")
    assert (owner.is_signed_in, member.is_signed_in) == (True, False)
    assert member.api("GET", "/projects").status_code == 401
    assert sign_in(site, member.email).status_code == 422
    assert sign_in(site, member.email, "a new password here").is_success


def test_changing_a_password_takes_the_present_one(site, member):
    new = "a new password here"
    assert member.post("/account/password", current="wrong", password=new).status_code == 422
    member.do("/account/password", current=PASSWORD, password=new)
    assert member.is_signed_in
    assert sign_in(site, member.email, new).is_success


def test_a_blocked_account_has_no_way_in(site, admin, member):
    admin.do(f"/admin/users/{member.id}/standing", is_blocked=True)
    assert not member.is_signed_in
    assert member.api("GET", "/projects").status_code == 401
    assert sign_in(site, member.email).status_code == 422


def test_registration_is_closed_unless_it_is_opened(site):
    form = {"email": "new@example.org", "password": PASSWORD}
    assert site.visitor().post("/register", **form).status_code == 404
    newcomer = site.with_settings(open_registration=True).visitor()
    newcomer.do("/register", **form)
    assert (newcomer.is_signed_in, newcomer.get("/admin").status_code) == (True, 404)


def test_tokens_are_issued_listed_and_revoked_in_the_browser(engineer):
    engineer.token = engineer.secret_from("/account/tokens", name="GIS export")
    assert engineer.api("GET", "/projects").status_code == 200
    row = engineer.page("/account").find(string="GIS export").find_parent("tr")
    engineer.do(row.form["action"])
    assert engineer.api("GET", "/projects").status_code == 401


def test_no_secret_is_stored_as_it_is(site, admin, member):
    sign_in(site, "typed-in-the-wrong-field")
    links = [
        admin.secret_from("/admin/invitations"),
        admin.secret_from(f"{admin.store(network())}/links"),
    ]
    secrets = [PASSWORD, "wrong-field", admin.cookie, admin.token]
    with site.database.transaction() as db:
        stored = repr([db.execute(select(table)).all() for table in Base.metadata.sorted_tables])
        assert db.get(User, member.id).password_hash.startswith("$argon2id$")
    assert [
        s for s in [*secrets, *(link.rpartition("/")[2] for link in links)] if s in stored
    ] == []
