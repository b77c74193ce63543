import subprocess
import sys

from tests.web.serving import TOKEN

SCHEMATHESIS = [sys.executable, "-X", "utf8", "-c", "from schemathesis.cli import schemathesis as s; s()"]
# A request may fit the description and still be refused, as a pipe with no such size is.
OPTIONS = (
    "--exclude-checks positive_data_acceptance --phases examples,fuzzing --max-examples 3 --seed 7 "
    "--suppress-health-check all --request-timeout 300"
)


def test_schemathesis_finds_no_fault(server, tmp_path):
    """A short seeded run. docs/developers.md has the command for a long one."""
    command = [*SCHEMATHESIS, "run", f"{server.url}/openapi.json", *OPTIONS.split()]
    command += ["--header", f"Authorization: Bearer {TOKEN}"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 14" in done.stdout
