import io
import json

import openpyxl
import pytest

from lagwise.cli import main
from lagwise.reports.template import write_sheets
from tests.web.serving import LIST

LINES = [
    {"tag": "A", "size": "DN100", "temperature": 280, "length": 30, "insulation": "stone wool", "thickness": 40},
    {"tag": "B", "size": "DN50", "temperature": 150, "length": 10, "insulation": "stone wool", "thickness": 30},
]
EXTRAS = {
    "design": {},
    "check": {},
    "plan": {"Settings": {"wind": 2, "budget": 1500}},
    "table": {"Settings": {"table sizes": "DN50", "table temperatures": "100; 200"}},
    "sweep": {"Sweeps": [{"name": "energy price", "values": "0.02; 0.08"}]},
    "transient": {"Settings": {"times": "0.5; 2"}},
}


@pytest.fixture
def command_line(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit):
            main([*map(str, arguments), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


def messages(answer):
    return " ".join(problem["message"] for problem in answer.json()["problems"])


@pytest.mark.parametrize("command", EXTRAS)
def test_both_routes_give_the_figures_of_the_command_line(command, server, command_line, tmp_path):
    sheets = {"Lines": LINES, "Settings": {"wind": 2}, **EXTRAS[command]}
    path = tmp_path / "plant.xlsx"
    write_sheets(path, sheets)
    own_cache = ("--workers", 1, "--checkpoint", tmp_path / "sweeps") if command == "sweep" else ()
    expected = command_line(command, path, *own_cache)
    assert [line["heat_loss_W"] > 0 for line in expected["lines"]] == [True, True]

    called = server.client.post(f"/api/v1/{command}", json=sheets).json()
    run = server.ended(server.start(path.read_bytes(), path.name, command=command))
    uploaded = server.client.get(run["downloads"]["json"]).json()
    for key in expected.keys() - {"columns", "problems"}:
        assert called[key] == uploaded[key] == expected[key], key
    assert uploaded["problems"] == expected["problems"]


def test_the_catalog_is_that_of_the_command_line(client, command_line):
    assert client.get("/api/v1/materials").json() == command_line("materials")


@pytest.mark.parametrize(
    ("name", "content"), [("a.xlsx", b"PK\x03\x04 cut off"), ("b.csv", b"x,y\n1,2\n"), ("c.csv", b"")]
)
def test_an_unusable_file_gets_the_problems_of_the_command_line(name, content, server, command_line, tmp_path):
    (tmp_path / name).write_bytes(content)
    before = set((server.data / "runs").iterdir())
    answer = server.upload(content, name)
    assert (answer.status_code, answer.json()) == (422, command_line("design", tmp_path / name))
    assert set((server.data / "runs").iterdir()) == before


def test_a_bad_row_is_a_result_that_names_its_cell(client):
    answer = client.post("/api/v1/design", json={"Lines": [{"size": "DN50", "temperature": "warm"}, LINES[0]]})
    assert [line["status"] for line in answer.json()["lines"]] == ["invalid", "optimal"]
    assert answer.json()["problems"][0]["cell"] == "B2"


@pytest.mark.parametrize("air", [{"ambient": 1000}, {"humidity": "1e-200 %"}])
def test_air_with_no_dew_point_is_a_bad_row_and_no_fault_of_the_service(client, air):
    answer = client.post("/api/v1/design", json={"Lines": [{"size": "DN50", "temperature": -30, **air}]})
    assert (answer.status_code, answer.json()["lines"][0]["status"]) == (200, "invalid")


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (b"", "cannot be read as JSON"),
        (b'{"Lines": [}', "line 1, column 12"),
        (b"\xff\xfe\xfd", "cannot be read as JSON"),
        (b"[" * 50_000, "cannot be read as JSON"),
        (b'{"Lines": [{"size": 2, "temperature": NaN}]}', "NaN"),
        (b'{"Lines": [{"size": 2, "temperature": 90, "temperature": 400}]}', '"temperature" twice'),
        (b'{"Lines": [{"size": 2, "temperature": 90}], "Settings": {"wind": "gale"}}', "gale"),
        (b'{"Lines": [{"size": ' + b"[" * 600 + b"]" * 600 + b"}]}", "nested too deeply"),
        (b"{}", "no list of lines"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_json_is_refused_with_its_cause(client, body, said):
    answer = client.post("/api/v1/design", content=body)
    assert answer.status_code == 422
    assert said in messages(answer)


def test_a_request_cannot_name_a_place_on_the_server(server, tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes(LIST)
    for body in (str(path), {"Lines": str(path)}):
        assert server.client.post("/api/v1/design", json=body).status_code == 422
    assert server.client.post("/api/v1/runs", data={"file": str(path)}).status_code == 422
    for option in ("scheduler", "checkpoint", "workers"):
        answer = server.upload(command="sweep", **{option: "1"})
        assert (answer.status_code, option in messages(answer)) == (422, True)


def test_a_run_takes_the_options_of_the_command_line(server):
    options = {"column": ["Betrieb=temperature"], "set": ["units=US"], "vary": ["wind=0; 10"]}
    run = server.ended(server.start(b"size,Betrieb\nDN50,392\n", command="sweep", **options))
    result = server.client.get(run["downloads"]["json"]).json()
    assert result["lines"][0]["temperature_C"] == pytest.approx(200)
    assert len(result["sweep"]) == 2
    assert server.upload(vary="wind=0; 10").status_code == 422


def test_the_name_of_an_upload_is_only_ever_text(server):
    run = server.ended(server.start(name="../../Süd <b>; x=1.csv"))
    assert run["file"] == "Süd <b>; x=1.csv"
    assert not [path for path in server.data.parent.rglob("*") if "x=1" in path.name]
    workbook, report = (server.client.get(run["downloads"][kind]) for kind in ("xlsx", "html"))
    assert workbook.headers["content-disposition"] == (
        "attachment; filename=\"S_d _b__ x_1-design.xlsx\"; filename*=UTF-8''S%C3%BCd%20_b_%3B%20x%3D1-design.xlsx"
    )
    assert openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames
    assert "<h1>Süd &lt;b&gt;; x=1</h1>" in report.text


@pytest.mark.parametrize(("path", "size"), [("/api/v1/design", 200_000), ("/api/v1/runs", 1_100_000)])
@pytest.mark.parametrize("declared", [True, False])
def test_a_body_over_the_limit_is_refused(client, path, size, declared):
    body = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n' + b"1" * size
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    answer = client.post(path, content=body if declared else iter([body]), headers=headers)
    assert answer.status_code == 413
    assert "limit of" in messages(answer)


def test_the_description_holds_the_api_and_nothing_else(client):
    runs = ("", "/{run_id}", "/{run_id}/cancel", "/{run_id}/result.{kind}")
    routes = (*EXTRAS, "compare", "materials", *(f"runs{tail}" for tail in runs))
    described = set(client.get("/openapi.json").json()["paths"])
    assert described == {"/healthz", *(f"/api/v1/{route}" for route in (*routes, "runs/{run_id}/filled"))}
    assert [client.get(path).status_code for path in ("/docs", "/redoc")] == [404, 404]
