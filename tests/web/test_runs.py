import asyncio
import socket
import time
from contextlib import closing

import psutil
import pytest

from lagwise.study.problems import InputError
from lagwise.web.order import Order
from lagwise.web.runs import Runs
from lagwise.web.server import serve
from lagwise.web.store import Run, Store
from tests.web.serving import Server, long_list, wait_for


def test_a_long_run_holds_up_nothing_and_can_be_cancelled(server, client):
    long = server.start(long_list(6000))
    assert server.under_way(long)["progress"]["total"] == 6000
    waiting = [server.start(), server.start()]
    refused = server.upload()
    assert (refused.status_code, refused.headers["retry-after"]) == (429, "10")
    assert client.get("/page/line?size=DN50&temperature=200").json()["view"]["line"]["status"] == "optimal"
    assert client.get(f"{long}/result.json").status_code == 409
    assert [client.get(run).json()["status"] for run in (long, *waiting)] == ["running", "queued", "queued"]

    for run in (waiting[0], long):
        assert client.post(f"{run}/cancel").json()["status"] == "cancelled"
    assert server.ended(waiting[1])["ok"] is True
    assert client.post(f"{waiting[1]}/cancel").json()["status"] == "done"
    assert [client.get(run).json()["status"] for run in (long, waiting[0])] == ["cancelled", "cancelled"]


def test_an_unknown_run_is_not_found(client):
    for run_id in ("0" * 32, "index.sqlite"):
        assert client.get(f"/api/v1/runs/{run_id}").status_code == 404


def test_a_killed_service_loses_no_run_and_leaves_no_worker(tmp_path):
    with Server(tmp_path) as first:
        finished = first.ended(first.start())
        files = {path: first.client.get(path).content for path in finished["downloads"].values()}
        interrupted, queued = first.start(long_list(300)), first.start()
        assert first.under_way(interrupted)["status"] == "running"
        workers = psutil.Process(first.process.pid).children(recursive=True)
        first.process.kill()
    assert workers
    wait_for(lambda: not any(map(is_at_work, workers)))

    with Server(tmp_path) as second:
        assert {path: second.client.get(path).content for path in files} == files
        assert second.client.get(f"/api/v1/runs/{finished['id']}").json() == finished
        results = [second.client.get(second.ended(run)["downloads"]["json"]) for run in (interrupted, queued)]
        assert [len(result.json()["lines"]) for result in results] == [300, 2]
    assert "Traceback" not in second.log


def is_at_work(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path)) as opened:
        yield opened


def saved(store, **state):
    with store.scratch() as folder:
        run = Run(Order("design", "list.csv"), folder.name, **state)
        store.save(run)
    return run


def test_a_run_that_was_interrupted_twice_is_shown_as_failed(store):
    run = saved(store, status="running", attempts=2)
    Runs(store, None, None, 60).resume()
    assert store.find(run.id).status == "failed"
    assert "stopped twice" in store.find(run.id).problems[0]["message"]


def test_only_expired_runs_and_orphans_are_removed(store):
    old, fresh = (saved(store, status="done", expires=time.time() + 600) for _ in range(2))
    old.expires = time.time() - 1
    store.save(old)
    orphan, foreign = (store.folder(old).with_name(name) for name in ("f" * 32, "notes"))
    orphan.mkdir()
    foreign.mkdir()
    assert store.find(old.id) is None

    async def tidy():
        task = asyncio.create_task(Runs(store, None, None, 60).keep_tidy())
        await asyncio.to_thread(wait_for, lambda: not orphan.exists() and not store.folder(old).exists())
        task.cancel()

    with store.scratch() as arriving:
        asyncio.run(tidy())
        assert [path.exists() for path in (arriving, foreign, store.folder(fresh))] == [True] * 3


def test_two_services_cannot_share_a_data_folder(store):
    with pytest.raises(InputError, match=r"Another Lagwise service .* --data"):
        serve(port=0, data=store.root)


def test_a_port_in_use_is_said_plainly(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is in use.*--port"):
            serve(port=port, data=tmp_path)
