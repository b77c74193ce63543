"""The rules for other addresses are tested on the application in memory: nothing here listens."""

import asyncio
import socket
from contextlib import closing

import httpx
import pytest

from lagwise.study.problems import InputError
from lagwise.web.app import create_app
from lagwise.web.config import Config, configure
from lagwise.web.server import greeting
from lagwise.web.store import Store

SHARED = Config(token="s3cret", local=False, names=frozenset({"plant.example"}))
BEARER = {"Authorization": "Bearer s3cret"}


@pytest.fixture(autouse=True)
def no_name_service(monkeypatch):
    monkeypatch.setattr(socket, "getfqdn", lambda: "plant.example")


@pytest.fixture
def ask(tmp_path):
    async def send(config, method, path, options):
        transport = httpx.ASGITransport(create_app(config, store))
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8000") as client:
            return await client.request(method, path, **options)

    with closing(Store(tmp_path)) as store:
        yield lambda config, path, method="GET", **options: asyncio.run(send(config, method, path, options))


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.2", "localhost", "::1"])
def test_this_computer_alone_needs_no_token(host):
    assert configure(host, None, {}).token is None


@pytest.mark.parametrize(
    ("host", "environment"),
    [("0.0.0.0", {}), ("::", {}), ("", {}), ("192.0.2.7", {}), ("127.0.0.1", {"LAGWISE_HOSTS": "a.example"})],
)
def test_any_other_address_gets_a_token(host, environment):
    first, second = (configure(host, blank, environment).token for blank in (None, ""))
    assert len(first) == len(second) == 32
    assert first != second
    assert configure(host, "mine", environment).token == "mine"


def test_only_a_token_that_was_made_is_printed(tmp_path):
    assert "?token=s3cret" in " ".join(greeting("0.0.0.0", 8000, SHARED, tmp_path, show_token=True))
    assert "s3cret" not in " ".join(greeting("0.0.0.0", 8000, SHARED, tmp_path, show_token=False))


@pytest.mark.parametrize("value", ["many", "0", "1.5", "-2"])
def test_a_bad_limit_names_its_variable(value):
    with pytest.raises(InputError, match="LAGWISE_WORKERS"):
        configure("127.0.0.1", None, {"LAGWISE_WORKERS": value})


@pytest.mark.parametrize(
    ("host", "local", "shared"),
    [
        ("localhost:8000", 200, 200),
        ("[::1]:8000", 200, 200),
        ("192.0.2.7:8000", 400, 200),
        ("Plant.Example", 400, 200),
        ("other.example", 400, 400),
        ("localhost.other.example", 400, 400),
        ("localhost@other.example", 400, 400),
        ("", 400, 400),
    ],
)
def test_the_host_is_checked(ask, host, local, shared):
    answers = [ask(config, "/healthz", headers={"Host": host}) for config in (Config(), SHARED)]
    assert [answer.status_code for answer in answers] == [local, shared]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:8000"}, 200),
        ({"Origin": "http://127.0.0.1:9000"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
    ],
)
def test_other_sites_may_link_but_not_call(ask, headers, status):
    assert ask(Config(), "/line", headers=headers).status_code == status


def test_all_but_the_health_check_and_styles_needs_the_token(ask):
    for path in ("/", "/line", "/openapi.json", "/api/v1/materials", "/static/file.js", "/catalog"):
        assert ask(SHARED, path).status_code == 401
        assert ask(SHARED, path, headers={"Authorization": "Bearer s3cre"}).status_code == 401
        assert ask(SHARED, path, headers=BEARER).status_code == 200
    assert ask(SHARED, "/api/v1/design", "POST", json={}).headers["www-authenticate"] == "Bearer"
    assert ask(SHARED, "/api/v1/materials?token=s3cret").status_code == 401
    assert ask(SHARED, "/healthz").status_code == 200


def test_a_link_or_the_form_trades_the_token_for_a_cookie(ask):
    by_link = ask(SHARED, "/line?size=DN50&token=s3cret")
    by_form = ask(SHARED, "/line?size=DN50", "POST", data={"token": "s3cret"})
    for answer in (by_link, by_form):
        assert (answer.status_code, answer.headers["location"]) == (303, "/line?size=DN50")
        cookie = answer.headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=lax" in cookie and "s3cret" not in cookie
        assert ask(SHARED, "/api/v1/materials", headers={"Cookie": cookie.split(";")[0]}).status_code == 200
    for wrong in (ask(SHARED, "/?token=é"), ask(SHARED, "/", "POST", data={"token": ""})):
        assert (wrong.status_code, "set-cookie" in wrong.headers) == (401, False)


def test_every_page_carries_a_policy(ask):
    for answer in (ask(SHARED, "/"), *(ask(Config(), path) for path in ("/", "/line", "/catalog", "/none"))):
        assert "default-src 'none'; script-src 'self';" in answer.headers["content-security-policy"]
        assert answer.headers["x-content-type-options"] == "nosniff"
