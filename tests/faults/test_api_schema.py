"""Schemathesis on every operation of the API, at the addresses of things that exist."""

import re

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from app.services.jobs import runner
from tests.support.damage import TRIES
from tests.support.utility import new_utility

# Who may do each, so that the request gets past the rules of access.
_WHO_MAY = {
    "author": r"POST .*/(work|attempts)$|PUT .*/values$",
    "teacher": r"/(groups|assignments|works)\b",
    "owner": "",
}


def operations_of(schema):
    found = [result.ok() for result in schema.get_all_operations()]
    return sorted(found, key=lambda each: (each.method == "delete", -len(each.path)))


@pytest.mark.parametrize("backend", ["postgresql"])  # the stricter of the two
@pytest.mark.usefixtures("quick_reports")
def test_no_request_is_a_fault_and_replies_are_as_described(site, monkeypatch, subtests):
    # Each search for advice would be a process.
    monkeypatch.setattr(runner, "run_in_background", lambda *_: None)
    utility, schema = new_utility(site), schemathesis.openapi.from_dict(site.app.openapi())
    schema.config.generation.update(modes=list(schemathesis.GenerationMode))
    for operation in operations_of(schema):
        who = next(who for who, labels in _WHO_MAY.items() if re.search(labels, operation.label))
        with subtests.test(operation.label):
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
