"""Every route, tried by everyone who should not get through.

What each route takes is stated here, apart from the application, so a route that is new or whose
rule has slipped fails.
"""

import re

import pytest
from fastapi.routing import iter_route_contexts
from sqlalchemy import select

from app.documents.exports import FORMATS
from app.services.projects.tables import StoredElement
from app.web import rules
from app.web.plan_view import COLOURINGS
from tests.support.course import Course
from tests.support.networks import example_data, network, with_cooling
from tests.support.stored import contents
from tests.support.utility import new_utility

P, API, ORG = "/projects/{project_id}", "/api/v1/projects", "/organisations/{organisation_id}"
LOG, GROUP = "/failures/{owner_id}", "/groups/{group_id}"
SET, WORK = "/assignments/{assignment_id}", "/works/{work_id}"
ATTEMPT = WORK + "/attempts/{number}"
TAKES = {
    "nothing": """
        GET /healthz  GET /openapi.json  GET /docs  GET /sign-in  POST /sign-in  POST /sign-out
        GET /register  POST /register  GET /link/{secret}  POST /link/{secret}  GET /shared/{secret}
        GET /manual  GET /manual/{name}
    """,
    "account": f"""
        GET /  GET /bin  POST /projects  POST /examples/{{key}}  POST /imports  GET /account
        POST /account/name  POST /account/password  POST /account/tokens  GET /organisations
        POST /organisations  GET /api/v1/organisations  GET {API}  POST {API}
        GET /api/v1/stations  POST /imports/preview  POST /api/v1/imports/preview
        GET /template.xlsx  GET /calculators  GET /calculators/{{calculator}}
        GET /calculators/{{calculator}}/solution.docx  GET /api/v1/calculators
        POST /api/v1/calculators/{{calculator}}  GET /groups  POST /groups  GET /api/v1/groups
        POST /api/v1/groups  GET /api/v1/assignments  GET /failures
    """,
    "link": f"""
        GET {P}  GET {P}/download  GET {P}/plan  GET {P}/sources  GET {P}/reliability
        GET {P}/revision  GET {P}/cooling  GET {P}/stations/{{slot}}  GET {P}/demand
        GET {P}/hydraulics  GET {P}/hydraulics/heads  GET {P}/hydraulics/tower
        GET {P}/hydraulics/cost  GET {P}/hydraulics/catalogue  GET {P}/hydraulics/site
        GET {P}/plan/network  GET {P}/underlay/{{digest}}  GET {P}/files  GET {P}/advice
        GET {P}/report/drawings
        GET {P}/report  GET {P}/report/file  GET {P}/simulation  GET {P}/simulation/frame
        GET {P}/simulation/table  GET {P}/simulation/equipment  GET {P}/simulation/patterns
        GET {P}/simulation/rules  GET {P}/simulation/settings  GET {P}/checks
        GET {P}/hydraulics/cases  GET {P}/hydraulics/wells  GET {P}/hydraulics/fire
        GET {P}/hydraulics/sizes  GET {P}/reliability/blackouts  GET {P}/plan/shut-off
        GET {P}/card
    """,
    "viewer": f"""
        POST {P}/copy  GET {P}/history  GET {P}/compare  GET {P}/access  GET {ORG}  POST {ORG}/leave
        GET /api/v1{P}  GET /api/v1{P}/reliability  GET /api/v1{P}/history  GET /api/v1{P}/versions
        GET /api/v1{P}/stations  GET /api/v1{P}/design  GET /api/v1{P}/files
        GET /api/v1{P}/files/{{format}}  POST {P}/advice  POST {P}/advice/cancel
        POST {P}/advice/copy  GET /api/v1{P}/advice  POST /api/v1{P}/advice
        DELETE /api/v1{P}/advice  GET /api/v1{P}/burst  GET /api/v1{P}/report
        GET /api/v1{P}/drawings
        GET /api/v1{P}/simulation  GET /api/v1{P}/simulation/table
        GET {LOG}  GET {LOG}/log.csv  GET {LOG}/service  GET {LOG}/estimates  GET {LOG}/library
        GET /api/v1{LOG}  GET /api/v1{LOG}/imports  GET /api/v1{LOG}/units
        GET /api/v1{LOG}/estimates  GET /api/v1{LOG}/library  GET /api/v1{LOG}/pumps
        GET /api/v1{P}/checks  GET /api/v1{P}/diameters  GET /api/v1{P}/blackouts
        GET {P}/variants  GET /api/v1{P}/variants
    """,
    "editor": f"""
        POST {P}/edits/cell  POST {P}/edits/pipes  POST {P}/edits/nodes  POST {P}/edits/materials
        POST {P}/edits/sources  POST {P}/edits/parts  POST {P}/edits/facilities
        POST {P}/edits/cooling-elements  POST {P}/edits/circuits  POST {P}/edits/circuit-elements
        POST {P}/edits/patterns  POST {P}/edits/draws  POST {P}/edits/cells
        POST {P}/survey/system  POST {P}/survey/interpolate  POST {P}/survey/join
        POST /api/v1{P}/coordinate-system  POST /api/v1{P}/interpolated-elevations
        POST /api/v1{P}/joined-lines
        POST {P}/drawing/link  POST {P}/drawing/reverse  POST {P}/variants/open
        POST {P}/edits/districts  POST {P}/edits/sizes  POST {P}/edits/diameters
        POST {P}/edits/source-site  POST /api/v1{P}/diameters  POST /api/v1{P}/source-site
        POST {P}/drawing/pipe  POST {P}/drawing/node  POST {P}/drawing/valve  POST {P}/drawing/move
        POST {P}/drawing/join  POST {P}/drawing/bends  POST {P}/drawing/split
        POST {P}/drawing/merge  POST {P}/drawing/renumber  POST {P}/rows/paste  POST {P}/rows/set
        POST {P}/rows/delete  POST {P}/underlay  POST {P}/underlay/scale  POST {P}/underlay/shift
        POST {P}/edits/power-cuts  POST {P}/advice/apply  POST /api/v1{P}/measures
        POST {P}/edits/links  POST {P}/imports  POST {P}/imports/preview  POST /api/v1{P}/imports
        POST {P}/undo  POST {P}/redo  POST {P}/restore  POST {P}/versions  POST {P}/delete
        POST {P}/versions/{{version_id}}/delete  POST {P}/links  POST {P}/links/{{link_id}}/revoke
        POST /bin/{{project_id}}/restore  PUT /api/v1{P}  DELETE /api/v1{P}  POST /api/v1{P}/undo
        POST /api/v1{P}/redo  POST /api/v1{P}/restore  POST /api/v1{P}/versions
        POST {P}/edits/estimates  POST {P}/edits/library  POST /api/v1{P}/estimates
        POST /api/v1{P}/library  POST {LOG}/entries  POST {LOG}/entries/{{number}}/strike
        POST {LOG}/imports/preview  POST {LOG}/imports  POST {LOG}/imports/{{import_id}}/undo
        POST {LOG}/units  POST {LOG}/estimates/library  POST {LOG}/library
        POST {LOG}/library/{{key}}  POST {LOG}/library/{{key}}/delete
        POST {LOG}/library/{{key}}/undo  POST /api/v1{LOG}  PATCH /api/v1{LOG}/entries/{{number}}
        POST /api/v1{LOG}/imports/preview  POST /api/v1{LOG}/imports  PUT /api/v1{LOG}/units
        DELETE /api/v1{LOG}/imports/{{import_id}}  POST /api/v1{LOG}/library
        PUT /api/v1{LOG}/library/{{key}}  DELETE /api/v1{LOG}/library/{{key}}
        POST {P}/edits/blackout-hour  POST {P}/edits/blackout-times  POST {P}/edits/blackout-remedy
        POST {P}/edits/hydrants  POST {P}/edits/pump  POST {P}/edits/consumers
        POST {P}/edits/well-site  POST /api/v1{P}/hydrants  POST {LOG}/pumps
        POST {LOG}/pumps/{{key}}/delete  POST /api/v1{LOG}/pumps  DELETE /api/v1{LOG}/pumps/{{key}}
    """,
    "owner": f"""
        POST {P}/move  POST /bin/{{project_id}}/erase  POST {ORG}/name  POST {ORG}/delete
        POST {ORG}/invitations  POST {ORG}/invitations/{{link_id}}/revoke
        POST {ORG}/members/{{user_id}}/role  POST {ORG}/members/{{user_id}}/remove
    """,
    "teacher": f"""
        GET {GROUP}  POST {GROUP}/name  POST {GROUP}/delete  POST {GROUP}/links
        POST {GROUP}/links/{{link_id}}/revoke  POST {GROUP}/members/{{user_id}}/teacher
        POST {GROUP}/members/{{user_id}}/remove  GET {GROUP}/assignments/new
        POST {GROUP}/assignments  GET {SET}  GET {SET}/terms  POST {SET}/terms  POST {SET}/start
        POST {SET}/closed  POST {SET}/delete  GET {SET}/answers  GET {SET}/answers.xlsx
        GET {SET}/marks.xlsx  GET {SET}/reports.zip  POST {ATTEMPT}/remarks
        GET /api/v1{GROUP}/students  DELETE /api/v1{GROUP}/students/{{user_id}}
        POST /api/v1{GROUP}/links  DELETE /api/v1{GROUP}/links/{{link_id}}
        POST /api/v1{GROUP}/assignments  PUT /api/v1{SET}  DELETE /api/v1{SET}
        GET /api/v1{SET}/works  GET /api/v1{SET}/answers  GET /api/v1{SET}/marks.xlsx
        GET /api/v1{SET}/reports.zip  POST /api/v1{ATTEMPT}/remarks
    """,
    "student": f"POST {SET}/work  POST /api/v1{SET}/work",
    "author": f"""
        POST {WORK}/values  POST {WORK}/attempts  PUT /api/v1{WORK}/values
        POST /api/v1{WORK}/attempts
    """,
    "author or teacher": f"""
        GET {P}/assignment  GET {ATTEMPT}  GET {ATTEMPT}/{{kind}}  POST {ATTEMPT}/copy
        GET /api/v1{WORK}  GET /api/v1{ATTEMPT}  GET /api/v1{ATTEMPT}/{{kind}}
    """,
    "oneself": "POST /account/tokens/{token_id}/revoke",
    "administrator": """
        GET /admin  GET /admin/backup  POST /admin/invitations  POST /admin/links/{link_id}/revoke
        POST /admin/users/{user_id}/reset  POST /admin/users/{user_id}/standing
    """,
}
ROUTES = {
    route: need for need, routes in TAKES.items() for route in re.findall(r"(\S+) (\S+)", routes)
}
HAS = {
    "stranger": set(),
    "link holder": {"link"},
    "holder of another project's link": set(),
    "another organisation's owner": {"account"},
    "administrator": {"account", "administrator"},
    "viewer": {"account", "link", "viewer"},
    "editor": {"account", "link", "viewer", "editor"},
}
# The same in a group, where the project is a student's, and the "organisation" is the group.
HAS_IN_A_GROUP = {
    "classmate": {"student"},
    "another group's teacher": set(),
    "administrator": {"administrator"},
    "author": {"student", "author", "author or teacher", "link", "viewer", "editor", "owner"},
    "teacher": {"teacher", "author or teacher", "link", "viewer"},
}

# The textbook's chapter 3: the station's T, directions 5 and 1, the peak flow and the mean day.
RESULTS = r"(?<![\w.])(825[67]|371[56]|3767|7\.70\d*|201\.6)(?![\w])|failure_free|id=.circuits"


def api_routes(app):
    return [route for route in iter_route_contexts(app.routes) if route.methods]


def has_rule(dependant):
    is_rule = getattr(dependant.call, "__module__", None) == rules.__name__
    return is_rule or any(has_rule(inner) for inner in dependant.dependencies)


def test_every_route_states_a_rule_and_is_listed_here(site):
    routes = api_routes(site.app)
    assert [route.path for route in routes if not has_rule(route.dependant)] == []
    assert {(method, route.path) for route in routes for method in route.methods} == set(ROUTES)


@pytest.fixture
def backend():
    """The rules are the same on either database."""
    return "sqlite"


@pytest.fixture
def utility(site, quick_reports):
    return new_utility(site)


def person_as(who, site, utility):
    if who in ("viewer", "editor"):
        return getattr(utility, who)
    if "account" in HAS[who]:
        person = site.person("outsider", is_admin=who == "administrator")
        site.organisation(person)
        return person
    person = site.visitor()
    if who != "stranger":
        link = utility.link
        if who != "link holder":
            link = utility.owner.secret_from(f"{utility.owner.store(network())}/links")
        # Sent with every request, though a browser would keep it to its own project.
        person.client.cookies.set(rules.SHARE_COOKIE, link.rpartition("/")[2])
    return person


def send(person, method, url):
    if url.startswith("/api/"):
        return person.api(method, url.removeprefix("/api/v1"))
    return person.post(url) if method == "POST" else person.get(url)


@pytest.mark.parametrize("who", HAS)
def test_everyone_gets_what_their_standing_allows_and_no_more(site, utility, who):
    person = person_as(who, site, utility)
    before = contents(site.database)
    for (method, path), need in ROUTES.items():
        if need in HAS[who] | {"nothing"}:
            continue
        response = send(person, method, utility.address(path))
        if "account" not in HAS[who]:
            to_sign_in = response.headers.get("location", "").startswith("/sign-in")
            opens = need == "link" or path.startswith(P)
            refusals = (401, 404) if opens and who != "stranger" else (401,)
            assert to_sign_in or response.status_code in refusals, (method, path)
        else:
            # Only a member may learn that the thing exists.
            is_told = "viewer" in HAS[who] and need in ("editor", "owner")
            assert response.status_code == (403 if is_told else 404), (method, path)
    assert contents(site.database) == before

    for (method, path), need in ROUTES.items():
        if method == "GET" and need in HAS[who]:
            response = send(person, method, utility.address(path))
            # This project has no ground levels, so its simulation is refused for that reason.
            is_incomplete = "/simulation" in path and response.status_code == 422
            assert response.status_code < 400 or is_incomplete, path
            assert not response.headers.get("location", "").startswith("/sign-in"), path


@pytest.mark.parametrize("who", HAS_IN_A_GROUP)
def test_no_student_reaches_anothers_work_a_mark_or_the_answers(site, utility, who):
    course, has = utility.course, HAS_IN_A_GROUP[who] | {"nothing", "account"}
    if who in ("author", "teacher"):
        person = getattr(utility, who)
    elif who == "classmate":
        person = course.student("classmate")
    else:
        person = site.person("outsider", is_teacher=True, is_admin=who == "administrator")
        person.do("/groups", name="Another")
    group, project = (url.rpartition("/")[2] for url in (course.group, utility.author.project))
    ids = {"project_id": project, "organisation_id": group, "owner_id": group}
    before = contents(site.database)
    for (method, path), need in ROUTES.items():
        url = (
            utility.address(path, **ids, user_id=utility.author.id)
            if "{secret}" not in path
            else None
        )
        if need not in has or "{organisation_id}" in path or "{owner_id}" in path:
            is_told = who == "teacher" and P in path
            assert send(person, method, url).status_code == (403 if is_told else 404), (
                method,
                path,
            )
        elif method == "GET" and need in ("teacher", "author or teacher"):
            assert send(person, method, url).status_code == 200, path
    assert contents(site.database) == before


def test_no_route_gives_results_that_are_held_back(site, quick_reports):
    course = Course(site, holds_results=True, project=with_cooling(example_data("surface-source")))
    student = course.student("student")
    with site.database.transaction() as db:
        slots = dict(db.execute(select(StoredElement.section, StoredElement.slot)).all())
    views = [
        "plan?node=5&table=nodes&sort=mtbf_h",
        f"plan?at={slots['pipes']}",
        "plan?node=5&colour=free_head&case=time",
        "demand?table=nodes&opened=5",
    ]
    views += [f"plan/network?colour={colour}" for colour in COLOURINGS]
    views += [f"download?format={name}" for name in FORMATS]
    paths = [
        path for method, path in ROUTES if method == "GET" and P in path and "{digest}" not in path
    ]
    paths += [f"{P}/{view}" for view in views] + [f"/api/v1{P}/files/{name}" for name in FORMATS]
    ids = {
        "project_id": student.project.rpartition("/")[2],
        "slot": slots["sources"],
        "format": "inp",
    }
    urls = [path.format(**ids).replace("burst", "burst?pipe=1-10") for path in paths]
    urls = [url.replace("shut-off", f"shut-off?at={slots['pipes']}") for url in urls]
    own = student.store(network()).rpartition("/")[2]
    urls += ["/", f"/projects/{own}/compare?other={ids['project_id']}"]
    urls += [
        f"/projects/{own}/{page}?other={ids['project_id']}" for page in ("variants", "report/file")
    ]

    def showing_results(person):
        replies = {url: send(person, "GET", url) for url in urls}
        assert [url for url in urls if replies[url].status_code == 500] == []
        return {url for url, reply in replies.items() if re.search(RESULTS, reply.text)}

    assert showing_results(student) == set()
    for path in ("copy", "advice", "advice/copy", "links", "move"):
        assert student.post(f"{student.project}/{path}").status_code == 403, path
    assert len(showing_results(course.teacher)) > 10
    course.submit(student)
    assert len(showing_results(student)) > 10


def test_no_form_is_taken_without_its_token(site, utility):
    before = contents(site.database)
    for method, path in ROUTES:
        if method != "GET" and not path.startswith("/api/"):
            url = utility.address(path.replace("{secret}", "x"))
            assert utility.owner.client.request(method, url).status_code == 403, path
    assert contents(site.database) == before


def test_a_comparison_opens_no_other_project(site, utility):
    outsider = site.person("outsider")
    own = outsider.store(network("0-1"))
    theirs = utility.address(P).rpartition("/")[2]
    assert outsider.get(f"{own}/compare", other=theirs).status_code == 404


def test_an_id_from_elsewhere_does_nothing_under_ones_own_address(site, utility):
    outsider = site.person("outsider")
    own = {P: outsider.store(network()), ORG: f"/organisations/{site.organisation(outsider)}"}
    own[LOG] = "/failures/me"
    outsider.do("/failures/me/units")
    before = contents(site.database)
    for _, path in ROUTES:
        for prefix, url in own.items():
            if path.startswith(prefix) and "_id}" in path.removeprefix(prefix):
                borrowed = utility.address(path).replace(utility.address(prefix), url)
                assert outsider.post(borrowed, role="VIEWER").status_code == 404, path
    assert contents(site.database) == before
