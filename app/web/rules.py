"""Access rules, as FastAPI dependencies. A test checks that every route depends on one."""

from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.common.errors import NOT_FOUND, SIGN_IN, NotFoundError, NotSignedInError
from app.common.i18n import Text
from app.services.accounts import groups, organisations, tokens
from app.services.accounts.groups import STUDENT, TEACHER
from app.services.accounts.tables import Membership, Organisation, Role, User
from app.services.coursework import assignments, works
from app.services.coursework.tables import Assignment, Work
from app.services.failures.access import Log, open_log
from app.services.projects.access import Access, open_project
from app.web.context import Db, Visitor, only_reads, stores_nothing, visitor_of

SHARE_COOKIE = "vodohin_share"


async def anyone() -> None:
    """Allow everyone. For routes that show no user's data, or that check a secret of their own."""


async def signed_in(user: Visitor) -> User:
    """Return the user of the session cookie, or raise `NotSignedInError`."""
    if user is None:
        raise NotSignedInError(SIGN_IN)
    return user


def token_holder(
    db: Db,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> User:
    """Return the user of the bearer token, or raise `NotSignedInError`."""
    user = tokens.user_of(db, bearer.credentials) if bearer else None
    if user is None:
        raise NotSignedInError(Text("Send a valid token in the header “Authorization: Bearer”."))
    return user


PUBLIC = [Depends(anyone)]
SignedIn = Annotated[User, Depends(signed_in)]
TokenHolder = Annotated[User, Depends(token_holder)]


def administrator(user: SignedIn) -> User:
    """Return the signed-in administrator. Any other user gets a 404."""
    if not user.is_admin:
        raise NotFoundError(NOT_FOUND)
    return user


class InOrganisation:
    """A rule that requires at least a given role in the organisation."""

    def __init__(self, needed: Role) -> None:
        self.needed = needed

    def __call__(self, organisation_id: str, db: Db, user: SignedIn) -> Membership:
        return organisations.membership_of(db, organisation_id, user, self.needed)


class InProject:
    """A rule that requires at least a given role in the project, by session or share link.

    A request that writes also locks the project, so edits apply one after another.
    """

    def __init__(self, needed: Role, *, binned: bool = False) -> None:
        self.needed = needed
        self.binned = binned

    def __call__(self, project_id: str, request: Request, db: Db) -> Access:
        user, share_secret = visitor_of(request, db), request.cookies.get(SHARE_COOKIE)
        if user is None and (share_secret is None or self.needed > Role.GUEST):
            raise NotSignedInError(SIGN_IN)
        return open_project(
            db,
            project_id,
            user,
            self.needed,
            share_secret=share_secret,
            binned=self.binned,
            lock=not stores_nothing(request),
        )


class InProjectByToken:
    """The API's form of `InProject`, which takes a bearer token and no share link."""

    def __init__(self, needed: Role) -> None:
        self.needed = needed

    def __call__(self, project_id: str, request: Request, db: Db, user: TokenHolder) -> Access:
        return open_project(db, project_id, user, self.needed, lock=not stores_nothing(request))


class InLog:
    """A rule that requires at least a given role in the failure log."""

    def __init__(self, needed: Role) -> None:
        self.needed = needed

    def __call__(self, owner_id: str, db: Db, user: SignedIn) -> Log:
        return open_log(db, owner_id, user, self.needed)


class InLogByToken(InLog):
    """The API's form of `InLog`."""

    def __call__(self, owner_id: str, db: Db, user: TokenHolder) -> Log:
        return open_log(db, owner_id, user, self.needed)


class InGroup:
    """A rule that requires the user to teach the group."""

    def __call__(self, group_id: str, db: Db, user: SignedIn) -> Organisation:
        return groups.taught(db, group_id, user)


class InGroupByToken(InGroup):
    """The API's form of `InGroup`."""

    def __call__(self, group_id: str, db: Db, user: TokenHolder) -> Organisation:
        return groups.taught(db, group_id, user)


class InAssignment:
    """A rule that requires a given role in the assignment's group. A write also locks it."""

    def __init__(self, role: Role) -> None:
        self.role = role

    def __call__(self, assignment_id: str, request: Request, db: Db, user: SignedIn) -> Assignment:
        return assignments.find(db, assignment_id, user, self.role, lock=not only_reads(request))


class InAssignmentByToken(InAssignment):
    """The API's form of `InAssignment`."""

    def __call__(
        self, assignment_id: str, request: Request, db: Db, user: TokenHolder
    ) -> Assignment:
        return super().__call__(assignment_id, request, db, user)


class InWork:
    """A rule that admits a work's student, its teachers, or both. A write locks its assignment."""

    def __init__(self, *roles: Role) -> None:
        self.roles = roles

    def __call__(self, work_id: str, request: Request, db: Db, user: SignedIn) -> Work:
        return works.find(db, work_id, user, self.roles, lock=not only_reads(request))


class InWorkByToken(InWork):
    """The API's form of `InWork`."""

    def __call__(self, work_id: str, request: Request, db: Db, user: TokenHolder) -> Work:
        return super().__call__(work_id, request, db, user)


Administrator = Annotated[User, Depends(administrator)]
Member = Annotated[Membership, Depends(InOrganisation(Role.VIEWER))]
OrganisationOwner = Annotated[Membership, Depends(InOrganisation(Role.OWNER))]

AsGuest = Annotated[Access, Depends(InProject(Role.GUEST))]
AsViewer = Annotated[Access, Depends(InProject(Role.VIEWER))]
AsEditor = Annotated[Access, Depends(InProject(Role.EDITOR))]
AsOwner = Annotated[Access, Depends(InProject(Role.OWNER))]
AsEditorInBin = Annotated[Access, Depends(InProject(Role.EDITOR, binned=True))]
AsOwnerInBin = Annotated[Access, Depends(InProject(Role.OWNER, binned=True))]

ApiViewer = Annotated[Access, Depends(InProjectByToken(Role.VIEWER))]
ApiEditor = Annotated[Access, Depends(InProjectByToken(Role.EDITOR))]

LogViewer = Annotated[Log, Depends(InLog(Role.VIEWER))]
LogEditor = Annotated[Log, Depends(InLog(Role.EDITOR))]
ApiLogViewer = Annotated[Log, Depends(InLogByToken(Role.VIEWER))]
ApiLogEditor = Annotated[Log, Depends(InLogByToken(Role.EDITOR))]

TaughtGroup = Annotated[Organisation, Depends(InGroup())]
TaughtAssignment = Annotated[Assignment, Depends(InAssignment(TEACHER))]
GivenAssignment = Annotated[Assignment, Depends(InAssignment(STUDENT))]
OwnWork = Annotated[Work, Depends(InWork(STUDENT))]
TaughtWork = Annotated[Work, Depends(InWork(TEACHER))]
OwnOrTaughtWork = Annotated[Work, Depends(InWork(STUDENT, TEACHER))]

ApiTaughtGroup = Annotated[Organisation, Depends(InGroupByToken())]
ApiTaughtAssignment = Annotated[Assignment, Depends(InAssignmentByToken(TEACHER))]
ApiGivenAssignment = Annotated[Assignment, Depends(InAssignmentByToken(STUDENT))]
ApiOwnWork = Annotated[Work, Depends(InWorkByToken(STUDENT))]
ApiTaughtWork = Annotated[Work, Depends(InWorkByToken(TEACHER))]
ApiOwnOrTaughtWork = Annotated[Work, Depends(InWorkByToken(STUDENT, TEACHER))]


async def _with_results(access: AsGuest) -> None:
    access.require_results()


def _with_results_by_token(access: ApiViewer) -> None:
    access.require_results()


# For the routes of a project that have nothing to show but results.
RESULTS, API_RESULTS = [Depends(_with_results)], [Depends(_with_results_by_token)]
