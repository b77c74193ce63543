import pytest

from tests.web.serving import TOKEN, Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    limits = {"LAGWISE_QUEUE": "2", "LAGWISE_UPLOAD_MB": "1", "LAGWISE_JSON_MB": "0.1"}
    with Server(tmp_path_factory.mktemp("service"), LAGWISE_TOKEN=TOKEN, **limits) as started:
        yield started


@pytest.fixture
def client(server):
    return server.client
