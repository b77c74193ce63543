"""Lint the JavaScript as browsers get it: joined into scripts, whose files share one scope."""

import json
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from pathlib import Path

from lagwise.reports.html.assets import report_script
from lagwise.web.pages import static_files

ROOT = Path(__file__).resolve().parent.parent
OXLINT = Path(sysconfig.get_path("scripts"), "oxlint")
UNUSED, UNDEFINED = "eslint(no-unused-vars)", "eslint(no-undef)"
CONFIG = {
    "plugins": ["oxc"],
    "env": {"browser": True, "es2024": True},
    "globals": {"Plotly": "readonly", "Lagwise": "readonly"},
    "categories": {"correctness": "error"},
    "rules": {
        **dict.fromkeys(("no-undef", "no-redeclare", "no-var", "prefer-const", "no-implied-eval"), "error"),
        "eqeqeq": ["error", "always", {"null": "ignore"}],
        "oxc/number-arg-out-of-range": "off",  # it allows toFixed 20 digits, and browsers 100
    },
}


def findings(script):
    """Each as the line in the script, the rule and the message."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.js").write_text(script, encoding="utf-8")
        Path(folder, ".oxlintrc.json").write_text(json.dumps(CONFIG), encoding="utf-8")
        done = subprocess.run([OXLINT, "--format=json", "script.js"], cwd=folder, capture_output=True, check=False)
    found = json.loads(done.stdout)["diagnostics"]
    return [(each["labels"][-1]["span"]["line"], each.get("code", "syntax"), each["message"]) for each in found]


def faults(scripts, sources):
    """`sources` has the text of each file. A name in a shared file is unused only if no script uses it."""
    uses, found = Counter(), Counter()
    for script in scripts:
        starts = {script.count("\n", 0, script.find(text)): name for name, text in sources.items() if text in script}
        uses.update(starts.values())
        for line, rule, message in findings(script):
            start = max((start for start in starts if start < line), default=min(starts))
            found[starts[start], line - start, rule, message] += 1
    return [
        *(f"{name}: no script includes this file" for name in sources if not uses[name]),
        *(
            f"{name}:{line}: {message} {rule}"
            for (name, line, rule, message), count in sorted(found.items())
            if rule != UNUSED or count >= uses[name]
        ),
    ]


def main():
    if {rule for _, rule, _ in findings("(() => { const idle = missing; })();")} != {UNUSED, UNDEFINED}:
        sys.exit("The linter no longer finds an unused variable and an undefined name.")
    served = [content.decode() for name, (_, content, _) in static_files().items() if is_ours(name)]
    paths = sorted((ROOT / "lagwise").rglob("*.js"))
    sources = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in paths}
    if found := faults([report_script(), *served], sources):
        sys.exit("\n".join(found))
    print(f"The {len(sources)} JavaScript files pass.")


def is_ours(name):
    return name.endswith(".js") and name != "plotly.js"


if __name__ == "__main__":
    main()
