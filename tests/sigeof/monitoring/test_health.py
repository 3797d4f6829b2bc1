import pytest

pytestmark = pytest.mark.django_db


def test_the_portal_is_ready_without_a_worker_and_says_that_it_has_none(client):
    response = client.get("/healthz")
    assert response.status_code == 200
    assert response.json() == {"database": True, "broker": True, "worker": False}


def test_the_portal_is_not_ready_without_its_broker(client, settings, tmp_path):
    settings.REDIS_URL = f"unix://{tmp_path}/absent"
    response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {"database": True, "broker": False, "worker": False}
