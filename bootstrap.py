"""Set up Lagwise in .venv, and run its demo or its tests. Needs nothing but Python 3.11 or later.

python bootstrap.py demo
python bootstrap.py test [pytest options]
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PROGRAMS = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "demo": (".", ["lagwise", "demo", "--out", "lagwise-demo"]),
    "test": (".[test]", ["pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]),
}


def main(arguments):
    if not arguments or arguments[0] not in TASKS:
        return __doc__
    if sys.version_info < (3, 11):  # noqa: UP036
        return "Lagwise needs Python 3.11 or later."
    package, command = TASKS[arguments[0]]
    python = str(PROGRAMS / "python")
    if not any(PROGRAMS.glob("pip*")):
        venv.create(PROGRAMS.parent, with_pip=True)
    print("Installing into .venv. The first time, this takes a minute or two.", flush=True)
    install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", package]
    return subprocess.call(install, cwd=ROOT) or subprocess.call([python, "-m", *command, *arguments[1:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
