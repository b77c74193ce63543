import subprocess
import sys

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_schemathesis_finds_no_fault(server, tmp_path):
    """A short seeded run. docs/service.md has the command for a long one."""
    options = f"--checks {CHECKS} --phases examples,fuzzing --max-examples 4 --seed 7 --suppress-health-check all"
    command = [sys.executable, "-X", "utf8", "-c", "from schemathesis.cli import schemathesis; schemathesis()"]
    done = subprocess.run(
        [*command, "run", f"{server.url}/openapi.json", "--request-timeout", "300", *options.split()],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Tested: 12" in done.stdout
