from tests.service import wait_for


def submit(client, request, **keywords):
    """The run's address."""
    reply = client.post("/runs", json=request, **keywords)
    assert reply.status_code == 202, reply.text
    return reply.headers["location"]


def poll(client, address, until, **keywords):
    def reached():
        reply = client.get(address, **keywords)
        assert reply.status_code in (200, 503), reply.text
        return reply.is_success and until(reply.json()) and reply.json()

    return wait_for(reached)


def finished(client, address, **keywords):
    return poll(client, address, lambda run: run["finished_at"], **keywords)


def solving(client, address, attempt=1):
    """Waits until this attempt is under way and the run has a schedule."""
    return poll(
        client, address, lambda r: (r["state"], r["attempts"]) == ("running", attempt) and r["makespan"]
    )
