"""Requests that schemathesis draws from the OpenAPI documents, with every theme filled."""

import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings, strategies
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.archive import load_demo
from themes.registry import all_themes

EXAMPLES = 3  # for each operation; the first is the plainest request
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
DOCUMENTS = {"/api/v1/schema/": "", "/ogc/api": "/ogc", "/ogc/records/api": "/ogc/records"}
READS_RECORDS = ("/records/", "/records/{id}/", "/count/", "/items", "/items/{featureId}")


def test_answers_keep_to_the_documents(live_server, tmp_path):
    first_ids = {slug: load_demo(slug, tmp_path / slug).first_id for slug in all_themes()}
    with requests.Session() as session:
        session.trust_env = False  # no proxy
        for document, root in DOCUMENTS.items():
            schema = schemathesis.openapi.from_dict(session.get(live_server + document).json())
            for found in schema.get_all_operations():
                operation = found.ok()
                known = [first_ids[each] for each in operation.path.split("/") if each in first_ids]
                statuses = _try(operation, known, session, live_server + root)
                if known and operation.path.endswith(READS_RECORDS):
                    assert 200 in statuses, operation.label


def _try(operation, record_ids, session, url):
    """The statuses that it answered with."""
    statuses = set()
    valid = operation.as_strategy()

    @settings(
        max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    @given(valid, strategies.data())
    def check(case, data):
        # A drawn id finds no record, and the first of many drawn filters refuses them all.
        for name in set(case.path_parameters or ()) & {"id", "featureId"}:
            case.path_parameters[name] = record_ids[0] if record_ids else case.path_parameters[name]
        if case.query:
            kept = data.draw(strategies.sampled_from(sorted(case.query)))
            case.query = {kept: case.query[kept]}
        response = case.call(base_url=url, session=session, allow_redirects=False)
        statuses.add(response.status_code)
        case.validate_response(response, checks=CHECKS)

    check()
    return statuses
