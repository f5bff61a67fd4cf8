"""Replies of the API, in a form that can be kept and compared."""

import hashlib

from tests.support.site import Person


def holder_of(site, token):
    person = Person(site)
    person.token = token
    return person


def reply_of(site, token, path):
    reply = holder_of(site, token).api("GET", path)
    assert reply.status_code == 200, (path, reply.text)
    is_json = reply.headers["content-type"] == "application/json"
    return reply.json() if is_json else hashlib.sha256(reply.content).hexdigest()


def as_far_as(kept, present):
    """`present` without the keys that have been added since `kept`."""
    if isinstance(kept, dict) and isinstance(present, dict):
        return {key: as_far_as(kept[key], present[key]) for key in kept if key in present}
    if isinstance(kept, list) and isinstance(present, list) and len(kept) == len(present):
        return [as_far_as(*pair) for pair in zip(kept, present, strict=True)]
    return present
