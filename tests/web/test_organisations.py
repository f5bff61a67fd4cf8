import pytest

from app.services.accounts.tables import Role
from tests.support.networks import network
from tests.support.site import PASSWORD, words


@pytest.fixture
def colleague(site):
    return site.person("colleague")


@pytest.fixture
def utility(site, engineer, colleague):
    return site.organisation(engineer, [(colleague, Role.EDITOR)])


def can_read(person, url):
    return person.get(f"{url}/plan").status_code == 200


def test_an_invitation_gives_its_role_to_whoever_redeems_it(site, engineer):
    page = engineer.do("/organisations", name="Водоканал").headers["HX-Redirect"]
    url = engineer.store(network("0-1"), page.rpartition("/")[2])
    newcomer, known = site.visitor(), site.person("known")
    invitation = engineer.secret_from(f"{page}/invitations", role="VIEWER")
    newcomer.do(invitation, email="new@example.org", password=PASSWORD)
    assert can_read(newcomer, url)
    assert not newcomer.page(f"{url}/plan", table="pipes").select(
        ".cell input, .cell select, .cell button"
    )
    known.do(engineer.secret_from(f"{page}/invitations", role="EDITOR"))
    known.set_length(url, "0-1", "5")


def test_a_change_of_role_acts_at_once(engineer, colleague, utility):
    cell = colleague.cell(engineer.store(network("0-1"), utility), "Pipe 0-1, length, m")
    engineer.do(f"/organisations/{utility}/members/{colleague.id}/role", role="VIEWER")
    assert cell.enter("5").status_code == 403


@pytest.mark.parametrize("how", ["leaves", "is removed"])
def test_a_members_access_ends_and_the_projects_stay(site, engineer, colleague, utility, how):
    url, guest = colleague.store(network("0-1"), utility), site.visitor()
    guest.get(colleague.secret_from(f"{url}/links"))
    if how == "leaves":
        colleague.do(f"/organisations/{utility}/leave")
    else:
        engineer.do(f"/organisations/{utility}/members/{colleague.id}/remove")
    assert [can_read(person, url) for person in (engineer, colleague, guest)] == [
        True,
        False,
        False,
    ]
    assert colleague.api("GET", url).status_code == 404


def test_a_former_owner_cannot_return_by_their_own_invitation(engineer, colleague, utility):
    page = f"/organisations/{utility}"
    engineer.do(f"{page}/members/{colleague.id}/role", role="OWNER")
    kept = colleague.secret_from(f"{page}/invitations", role="OWNER")
    engineer.do(f"{page}/members/{colleague.id}/remove")
    assert colleague.post(kept).status_code == 404


def test_an_organisation_keeps_an_owner_and_its_projects(engineer, utility):
    engineer.store(network(), utility)
    assert "needs an owner" in words(engineer.post(f"/organisations/{utility}/leave"))
    assert "still has projects" in words(engineer.post(f"/organisations/{utility}/delete"))


def test_a_project_is_moved_only_where_its_owner_may_edit(site, engineer, colleague, utility):
    url, foreign = engineer.store(network("0-1")), site.organisation(colleague)
    assert engineer.post(f"{url}/move", organisation_id=foreign).status_code == 404
    for organisation_id, is_shared in ((utility, True), ("", False)):
        engineer.do(f"{url}/move", organisation_id=organisation_id)
        assert (can_read(engineer, url), can_read(colleague, url)) == (True, is_shared)


def test_a_read_only_link_works_until_it_is_revoked(site, engineer):
    url, guest = engineer.store(network("0-1")), site.visitor()
    link = engineer.secret_from(f"{url}/links")
    assert "The norm is met" in words(guest.page(link))
    engineer.do(engineer.page(f"{url}/access").select_one("form[action$=revoke]")["action"])
    assert (can_read(guest, url), guest.get(link).status_code) == (False, 404)
