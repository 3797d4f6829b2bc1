def body(response):
    assert response.status_code in (200, 206), response.content
    return b"".join(response.streaming_content) if response.streaming else response.content


def download(client, slug, suffix, **parameters):
    return body(client.get(f"/api/v1/themes/{slug}/download.{suffix}", parameters))


def all_records(client, slug, **parameters):
    page = client.get(f"/api/v1/themes/{slug}/records/", parameters).json()
    found = page["results"]
    while page["next"]:
        page = client.get(page["next"]).json()
        found += page["results"]
    return found


def refusal(response, status):
    assert response.status_code == status
    assert response["Content-Type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()
