"""Schemathesis on every operation of the API, at the addresses of things that exist."""

import re

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from app.jobs import runner
from tests.support.damage import TRIES
from tests.support.utility import new_utility

# Who may do each, so that the request gets past the rules of access.
_AUTHORS = re.compile(r"POST .*/(work|attempts)$|PUT .*/values$")
_TEACHERS = re.compile(r"/(groups|assignments|works)\b")


def operations_of(schema):
    found = [result.ok() for result in schema.get_all_operations()]
    return sorted(found, key=lambda each: (each.method == "delete", -len(each.path)))


@pytest.mark.usefixtures("quick_reports")
def test_no_request_is_a_fault_and_replies_are_as_described(site, monkeypatch, subtests):
    monkeypatch.setattr(
        runner, "run_in_background", lambda *_: None
    )  # each search would be a process
    utility, schema = new_utility(site), schemathesis.openapi.from_dict(site.app.openapi())
    schema.config.generation.update(modes=list(schemathesis.GenerationMode))
    for operation in operations_of(schema):
        label = operation.label
        who = (
            "author"
            if _AUTHORS.search(label)
            else "teacher"
            if _TEACHERS.search(label)
            else "owner"
        )
        with subtests.test(label):
            fuzz(operation, getattr(utility, who), utility.address(operation.path))


def fuzz(operation, person, address):
    modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]

    @given(modes[0] | modes[1])
    @settings(
        max_examples=TRIES // 20, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    def send(case):
        made = case.as_transport_kwargs(base_url="http://localhost")
        made["url"] = "http://localhost" + address.partition("?")[0]
        made["headers"]["Authorization"] = f"Bearer {person.token}"
        request = requests.Request(**made).prepare()
        reply = person.client.request(
            request.method, request.url, headers=dict(request.headers), content=request.body
        )
        case.validate_response(reply, checks=[not_a_server_error, response_schema_conformance])

    send()
