"""A real service on loopback, started as a user starts it."""

import os
import re
import subprocess
import sys
import time

import httpx

# The first start on a machine compiles the solver.
PATIENCE = 300
TOKEN = "s3cret"
LIST = b"tag,size,temperature [C],length\nS-1,DN100,250,30\nS-2,DN50,120,12\n"


def long_list(lines):
    """No two are alike, so each has to be solved."""
    rows = (f"L-{number},DN150,{300 + number / 20}" for number in range(lines))
    return "\n".join(["tag,size,temperature [C]", *rows]).encode()


def wait_for(probe):
    deadline = time.monotonic() + PATIENCE
    while not (found := probe()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


class Server:
    def __init__(self, folder, *options, **variables):
        self.data, self._log = folder / "data", folder / "service.log"
        plain = {name: value for name, value in os.environ.items() if name != "LAGWISE_TOKEN"}
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "lagwise", "serve", "--port", "0", "--data", str(self.data), *options],
                env={**plain, "LAGWISE_WORKERS": "1", **variables},
                stdout=log,
                stderr=log,
            )
        self.url = wait_for(self._address)
        headers = {"Authorization": f"Bearer {TOKEN}"} if "LAGWISE_TOKEN" in variables else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE, trust_env=False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        self.process.wait(PATIENCE)

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def _address(self):
        assert self.process.poll() is None, self.log
        return (found := re.search(r"(http://127.0.0.1:\d+)/ ", self.log)) and found[1]

    def upload(self, content=LIST, name="list.csv", **fields):
        return self.client.post("/api/v1/runs", files={"file": (name, content)}, data=fields)

    def start(self, *arguments, **fields):
        answer = self.upload(*arguments, **fields)
        assert answer.status_code == 202, answer.text
        return answer.headers["location"]

    def until(self, run, reached):
        return wait_for(lambda: reached(state := self.client.get(run).json()) and state)

    def ended(self, run):
        return self.until(run, lambda state: state["expires"])

    def under_way(self, run):
        return self.until(run, lambda state: state["expires"] or (state["progress"] or {}).get("done"))
