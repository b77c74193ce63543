import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import lagwise


def files():
    return sorted(str(path.as_posix()) for path in Path().rglob("*") if path.is_file())


def test_design_writes_both_reports_beside_the_input(run):
    code, out, _ = run("design", "list.csv")
    assert code == 0
    assert "S-1" in out and "1 line (1 optimal)" in out
    assert files() == ["list-design.html", "list-design.xlsx", "list.csv"]


def test_json_writes_reports_only_with_out(run):
    code, out, _ = run("design", "list.csv", "--json", "--set", "wind=10 mph")
    assert (code, files()) == (0, ["list.csv"])
    assert json.loads(out) == lagwise.design("list.csv", settings={"wind": "10 mph"}).to_dict()
    assert json.loads(run("check", "list.csv", "--json", "--out", "a/b")[1])["format"] == 1
    assert files() == ["a/b/list-check.html", "a/b/list-check.xlsx", "list.csv"]


def test_a_failing_line_gives_1_and_its_reports(run):
    code, out, _ = run("check", "list.csv", "--set", "max surface temperature=60")
    assert (code, len(files())) == (1, 3)
    assert "fails" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["design", "missing.xlsx"], "not found"),
        (["design"], "FILE"),
        (["design", "list.csv", "--colour"], "--colour"),
        (["design", "list.csv", "--set", "wind"], "wind=10 mph"),
        (["design", "list.csv", "--set", "wnid=3"], "wind"),
        (["design", "list.csv", "--set", "wind=3", "--set", "wind=4"], "twice"),
        (["design", "list.csv", "--column", "size"], "--column"),
        (["design", "list.csv", "--out", "list.csv"], "folder"),
        (["plan", "list.csv", "--time-limit", "0"], "above 0"),
        (["sweep", "list.csv", "--workers", "0"], "--workers"),
    ],
)
def test_an_unusable_call_gives_2_and_still_json(run, arguments, cause):
    code, out, err = run(*arguments, "--json")
    document = json.loads(out)
    assert (code, document["lines"], files()) == (2, [], ["list.csv"])
    assert cause in document["problems"][0]["message"] and cause in err


@pytest.mark.parametrize(
    ("command", "options", "shows"),
    [
        ("plan", ["--time-limit", "60"], lambda result: result["plan"]["status"] == "optimal"),
        ("table", ["--set", "table sizes=2; 4", "--set", "table temperatures=100"], lambda r: len(r["lines"]) == 2),
        ("transient", ["--set", "times=1"], lambda result: len(result["lines"][0]["history"]) == 1),
        (
            "sweep",
            ["--vary", "wind=0; 5", "--vary", "hours=10; 8000", "--workers", "1", "--checkpoint", "kept"],
            lambda result: len(result["sweep"]) == 4,
        ),
    ],
)
def test_the_other_commands_reach_their_reports(run, command, options, shows):
    code, out, err = run(command, "list.csv", "--json", "--out", ".", *options)
    assert code == 0, err
    assert shows(json.loads(out))
    assert {f"list-{command}.xlsx", f"list-{command}.html"} <= set(files())


def test_the_demo_is_all_optimal_and_spares_a_changed_copy(run):
    code, out, _ = run("demo", "--json")
    assert code == 0
    assert [line["status"] for line in json.loads(out)["lines"]] == ["optimal"] * 25
    run("demo")
    assert files() == ["demo-design.html", "demo-design.xlsx", "demo.xlsx", "list.csv"]
    Path("demo.xlsx").write_bytes(b"my changes")
    assert run("demo")[0] == 0
    assert Path("demo.xlsx").read_bytes() == b"my changes"
    assert "demo (2)-design.xlsx" in files()


def test_the_template_overwrites_nothing(run):
    assert [run("template")[0], run("template")[0], run("template", "mine.xlsx", "--units", "us")[0]] == [0, 0, 0]
    assert run("template", "mine.xlsx")[0] == 2
    assert files() == ["list.csv", "mine.xlsx", "template (2).xlsx", "template.xlsx"]


def test_materials(run):
    assert "1,200" in next(line for line in run("materials", "--units", "US")[1].splitlines() if "perlite" in line)
    listed = json.loads(run("materials", "--json")[1])["materials"]
    assert len(listed) == 54 and all(material["source"] for material in listed)


def test_materials_of_a_file_that_has_no_lines(run):
    Path("own.csv").write_text("name,k,price\nboard,0.2,300\n", encoding="utf-8")
    code, output, _ = run("materials", "own.csv", "--json")
    assert (code, json.loads(output)["materials"][-1]["name"]) == (0, "board")
    Path("own.csv").write_text("name,k\nboard,-1\n", encoding="utf-8")
    code, _, errors = run("materials", "own.csv")
    assert code == 2 and "B2" in errors


def test_serve_passes_its_options_on(run, monkeypatch):
    calls = []
    monkeypatch.delenv("LAGWISE_TOKEN", raising=False)
    monkeypatch.setattr("lagwise.web.server.serve", lambda **options: calls.append(options))
    assert run("serve", "--port", "8123", "--data", "runs", "--open")[0] == 0
    assert calls == [{"host": "127.0.0.1", "port": 8123, "token": None, "data": Path("runs"), "open_page": True}]


def test_only_a_run_that_compiles_says_so(run, monkeypatch):
    from lagwise.scenarios.run import run_study
    from lagwise.thermal.jit import compiled

    def compile_and_run(*arguments, **options):
        assert compiled(lambda: 1)() + compiled(lambda: 2)() == 3
        return run_study(*arguments, **options)

    run("design", "list.csv", "--json")
    assert "Compiling" not in run("design", "list.csv", "--json")[2]
    monkeypatch.setattr("lagwise.cli.running.run_study", compile_and_run)
    assert run("design", "list.csv", "--json")[2].count("Compiling") == 1


def test_version_and_help_load_nothing_slow(run, program):
    assert run("--version")[:2] == (0, f"lagwise {lagwise.__version__}\n")
    done = subprocess.run([sys.executable, "-X", "importtime", *program[1:], "--help"], capture_output=True, text=True)
    assert "design" in done.stdout
    assert not [name for name in ("numpy", "pandas", "numba", "xlsxwriter") if name in done.stderr]


def test_users_text_is_not_markup_or_a_terminal_code(run):
    Path("odd.csv").write_text("tag,size,temperature\n[red]a[/b],4,200\nb\x1b[2J,4,\x1b[2J\n", encoding="utf-8")
    _, out, err = run("design", "odd.csv")
    assert "[red]a[/b]" in out and "b\\x1b[2J" in out
    assert "\x1b" not in out + err


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_a_windows_code_page(run, program, encoding):
    Path("配管.csv").write_text("tag,size,temperature\n蒸気,4,200\n", encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": encoding}
    done = subprocess.run([*program, "design", "配管.csv"], capture_output=True, env=environment)
    out = done.stdout.decode(encoding)
    assert done.returncode == 0
    assert "CO2" in out and "°C" in out and "\\u84b8" in out


def test_a_closed_pipe_loses_no_report(run, program):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*program, "design", "list.csv", "--column", "length=ignore"], stdout=writer, stderr=writer)
    os.close(writer)
    assert (done.returncode, len(files())) == (0, 3)


def test_a_line_rated_as_listed_is_not_compared_with_itself(run):
    assert "baseline" not in run("check", "list.csv")[1].lower()
    assert "Heat saved against the baseline" in run("design", "list.csv")[1]


@pytest.mark.parametrize(
    ("length", "units", "label"), [(1, "metric", "W"), (1e3, "metric", "kW"), (1e3, "US", "kBtu/h")]
)
def test_a_large_total_is_shown_in_a_larger_unit(run, length, units, label):
    call = ("design", "list.csv", "--set", f"length={length} m", "--set", f"units={units}")
    watts = json.loads(run(*call, "--json")[1])["totals"]["heat_loss_W"]
    *_, figure, unit = next(line for line in run(*call)[1].splitlines() if "Heat loss and gain" in line).split()
    assert unit == label
    assert float(figure) * {"W": 1, "kW": 1000, "kBtu/h": 293.07}[unit] == pytest.approx(watts, rel=0.005, abs=0.5)


def test_a_furnace_is_not_said_to_rule_out_lagging(run):
    Path("hot.csv").write_text("tag,shape,temperature\nF,wall,1200\n", encoding="utf-8")
    explanation = json.loads(run("design", "hot.csv", "--json")[1])["lines"][0]["explanation"]
    assert "cannot stand the heat" in explanation
    assert "rules out" not in explanation


def test_a_pipe_too_hot_for_any_lagging_is_infeasible(run):
    code, out, _ = run("design", "list.csv", "--set", "temperature=1150")
    assert code == 1 and "infeasible" in out and "The process is at 1,150 °C" in out
    assert "left bare" not in run("design", "list.csv")[2]


def test_the_terminal_shows_what_a_command_or_column_was_for(run):
    assert "Total thickness in mm" in run("table", "list.csv")[1]
    assert "Outlet temperature" in run("design", "list.csv", "--set", "flow=500")[1]
    assert "Outlet temperature" not in run("design", "list.csv")[1]


def test_a_column_that_is_left_out_on_purpose_raises_no_note(run):
    Path("more.csv").write_text("size,temperature,area code\n4,200,north\n", encoding="utf-8")
    assert "were not used" in run("design", "more.csv")[2]
    assert "were not used" not in run("design", "more.csv", "--column", "area code=ignore")[2]
