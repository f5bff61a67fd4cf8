"""Store the pictures of a project's underlays. Earlier ones stay, so undo can bring them back."""

import base64

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.common.errors import NOT_FOUND, InputError, NotFoundError, Problem
from app.common.i18n import Text
from app.documents.formats.pictures import Picture, stored_picture
from app.model.project import Project
from app.services.projects.tables import StoredImage, StoredProject

MAX_IMAGES = 20


def keep(db: Session, stored: StoredProject, picture: Picture) -> None:
    """Store a picture with a project, unless it is already there. Refuse beyond `MAX_IMAGES`."""
    held = _digests(db, stored)
    if picture.digest in held:
        return
    if len(held) >= MAX_IMAGES:
        message = Text(
            "A project's history holds at most {count} plans. Go on in a copy of the project.",
            count=MAX_IMAGES,
        )
        raise InputError(Problem(message, ("file",)))
    db.add(
        StoredImage(
            project_id=stored.id,
            digest=picture.digest,
            media_type=picture.media_type,
            content=picture.content,
        )
    )


def find(db: Session, stored: StoredProject, digest: str) -> StoredImage:
    """Return the project's picture with this digest, or raise `NotFoundError`."""
    if (image := db.get(StoredImage, (stored.id, digest))) is None:
        raise NotFoundError(NOT_FOUND)
    return image


def take_from(db: Session, stored: StoredProject, project: Project) -> None:
    """Store the picture that a project file brings for its underlay.

    Raise `InputError` if it is missing or damaged, or would be one more than `MAX_IMAGES`.
    """
    if (underlay := project.underlay) is None or underlay.image in _digests(db, stored):
        return
    try:
        picture = stored_picture(base64.b64decode(project.images[underlay.image], validate=True))
    except (KeyError, ValueError):
        picture = None
    if picture is None or picture.digest != underlay.image:
        message = Text("The picture of the underlay is missing from “images”, or is damaged.")
        raise InputError(Problem(message, ("images",)))
    keep(db, stored, picture)


def put_into(db: Session, stored: StoredProject, project: Project) -> Project:
    """Return the project with the picture of its underlay embedded, as a project file holds it."""
    if project.underlay is None:
        return project
    image = find(db, stored, project.underlay.image)
    return project.model_copy(
        update={"images": {image.digest: base64.b64encode(image.content).decode()}}
    )


def _digests(db: Session, stored: StoredProject) -> set[str]:
    return set(db.scalars(select(StoredImage.digest).where(StoredImage.project_id == stored.id)))
