import json
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import lagwise
from lagwise.scenarios.sweep import cluster, local
from tests.scenarios.sweep.cases import PLANT, WALL, messages, swept

VARY = ("yellow wool: price=-50% to +100% step 2%", "energy price=uniform(0.01, 0.1)")
SHEETS = {
    **PLANT,
    "Layers": [{"tag": "P-2", "material": "hard block", "thickness": 25}, {"tag": "P-2", "material": "yellow wool"}],
    "Settings": {**PLANT["Settings"], "samples": 32},
}


class Cancelled(Exception):
    pass


def answer(result):
    return {key: value for key, value in result.items() if key != "problems"}


def workers_of(process):
    return [child for child in process.children() if "popen_loky" in " ".join(child.cmdline())]


def stop_part_way(stage, done, total):
    if stage == "Sweeping" and done > total / 2:
        raise Cancelled


@pytest.fixture(scope="module")
def alone():
    return swept(SHEETS, *VARY, workers=1)


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(local, "WORTH_A_WORKER", 1e-9)


def test_small_work_starts_no_worker():
    seen = []
    swept(WALL, "energy price=0.02; 0.03", workers=4, progress=lambda *_: seen.extend(workers_of(psutil.Process())))
    assert seen == []


def test_workers_give_the_same_answer(alone, eager, monkeypatch):
    send, futures = local.Local._send, []

    def send_and_wait(self, task):  # else this process would finish so small a sweep before they had started
        futures.append(send(self, task))
        futures[-1].result(timeout=120)
        return futures[-1]

    monkeypatch.setattr(local.Local, "_send", send_and_wait)
    assert swept(SHEETS, *VARY, workers=2) == alone
    assert len(futures) > 10 and workers_of(psutil.Process()) == []


def test_cancelling_ends_the_workers(eager):
    seen = []

    def cancel(*step):
        seen.extend(workers_of(psutil.Process()))
        stop_part_way(*step)

    with pytest.raises(Cancelled):
        swept(SHEETS, *VARY, workers=2, progress=cancel)
    assert seen and not any(worker.is_running() for worker in seen)


def test_a_killed_worker_costs_only_time(alone, eager):
    def kill(*_):
        for worker in workers_of(psutil.Process()):
            worker.kill()
            time.sleep(0.2)

    result = swept(SHEETS, *VARY, workers=2, progress=kill)
    assert answer(result) == answer(alone) and "went on with one core" in messages(result)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import lagwise\n"
        "from lagwise.scenarios.sweep import local\n"
        "print('started', flush=True)\n"
        "local.WORTH_A_WORKER, send = 1e-9, local.Local._send\n"
        "local.Local._send = lambda *both: ((future := send(*both)).result(), future)[1]\n"
        f"result = lagwise.sweep({WALL!r}, vary=['hours=1000 to 8000 step 50'], workers=2)\n"
        "print('one core' in str(result.to_dict()['problems']))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert (done.stdout.split(), done.stderr) == (["started", "False"], "")


def interrupt(folder):
    with pytest.raises(Cancelled):
        swept(SHEETS, *VARY, workers=1, checkpoint=folder, progress=stop_part_way)
    return sorted(folder.glob("*/*.npz"))


def test_an_interrupted_sweep_goes_on(alone, tmp_path):
    saved = interrupt(tmp_path)
    saved[0].write_bytes(saved[0].read_bytes()[:200])
    (tmp_path / "mine.txt").touch()
    steps = []
    result = swept(SHEETS, *VARY, checkpoint=tmp_path, progress=lambda *step: steps.append(step))
    assert answer(result) == answer(alone)
    assert f"finished batches: {len(saved) - 1}." in messages(result)
    assert next(done for stage, done, _ in steps if stage == "Sweeping") > 0
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


@pytest.mark.parametrize(
    "change",
    [
        {"Settings": {**SHEETS["Settings"], "wind": 1}},
        {"Lines": [{**line, "length": 7} for line in PLANT["Lines"]]},
        {"Materials": [{**material, "labour": 19} for material in PLANT["Materials"]]},
    ],
)
def test_changed_input_starts_afresh(tmp_path, change):
    assert interrupt(tmp_path)
    assert "Went on" not in messages(swept({**SHEETS, **change}, *VARY, checkpoint=tmp_path))


def test_a_checkpoint_that_cannot_be_written_is_only_a_warning(tmp_path):
    (tmp_path / "file").touch()
    result = swept(WALL, "hours=1000; 2000", checkpoint=tmp_path / "file")
    assert len(result["sweep"]) == 2 and "could not be kept" in messages(result)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(lagwise.InputError, match=r"lagwise\[cluster\]"):
        lagwise.sweep(WALL, scheduler="tcp://127.0.0.1:8786")


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_WITHIN", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(lagwise.InputError, match="No Dask scheduler answers"):
            lagwise.sweep(WALL, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.fixture
def dask(tmp_path):
    """Starts one of Dask's commands, with every port on loopback."""
    started = []

    def start(*words):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *words, *loopback, "--scheduler-file", "scheduler.json"]
        with (tmp_path / f"{len(started)}.log").open("wb") as log:
            started.append(subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def address_in(path: Path):
    for _ in range(1200):
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    raise TimeoutError("the scheduler did not start")


def test_a_cluster_that_loses_a_worker_gives_the_local_result(alone, dask, tmp_path, monkeypatch):
    from distributed import Client

    dask("scheduler", "--port", "0")
    address = address_in(tmp_path / "scheduler.json")
    with monkeypatch.context() as patch, pytest.raises(lagwise.InputError, match="has no workers"):
        patch.setattr(cluster, "WITHOUT_WORKERS", 0.0)
        lagwise.sweep(WALL, scheduler=address)
    first, _ = (dask("worker", "--nthreads", "1", "--no-nanny", "--local-directory", f"w{n}") for n in (1, 2))
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    def stop_one(stage, done, total):
        if stage == "Sweeping" and total / 3 < done < total and first.poll() is None:
            first.kill()
            first.wait()

    assert swept(SHEETS, *VARY, scheduler=address, progress=stop_one) == alone
    assert first.poll() is not None
