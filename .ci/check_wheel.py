"""Build the wheel, install it alone in a new environment outside the checkout, and run the demo and the service."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(address, body=None):
    data = None if body is None else json.dumps(body).encode()
    with LOCAL.open(urllib.request.Request(address, data, {"Content-Type": "application/json"}), timeout=120) as reply:
        return reply.read()


def check_service(lagwise, folder):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    server = subprocess.Popen([lagwise, "serve", "--port", str(port), "--data", "runs"], cwd=folder)
    try:
        for _ in range(120):
            try:
                fetch(f"{address}/healthz")
                break
            except OSError:
                time.sleep(0.5)
        assert b"Lagwise" in fetch(address)
        answer = json.loads(fetch(f"{address}/api/v1/design", {"Lines": [{"size": "DN100", "temperature": 480}]}))
        assert answer["lines"][0]["status"] == "optimal"
    finally:
        server.terminate()
        server.wait(30)


def main():
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        os.environ["LAGWISE_CACHE"] = str(folder / "cache")
        subprocess.run([sys.executable, *PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        venv.create(folder / "env", with_pip=True)
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        subprocess.run([programs / "python", *PIP, "install", "--no-compile", *folder.glob("*.whl")], check=True)
        subprocess.run([programs / "lagwise", "demo", "--out", "."], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        for suffix in ("xlsx", "html"):
            assert (folder / f"demo-design.{suffix}").stat().st_size > 10_000
        check_service(programs / "lagwise", folder)
    print("The wheel runs the demo and the service.")


if __name__ == "__main__":
    main()
