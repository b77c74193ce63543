import lagwise
from tests.web.serving import LIST

REVISED = b"tag,size,temperature [C],length\nS-1,DN100,450,30\nS-3,DN50,120,12\n"


def test_sheets_are_compared_as_in_python(client):
    old, new = ({"Lines": [{"tag": "A", "size": 4, "temperature": degrees}]} for degrees in (100, 400))
    assert client.post("/api/v1/compare", json={"old": old, "new": new}).json() == lagwise.compare(old, new).to_dict()
    refused = client.post("/api/v1/compare", json={"old": "plant.xlsx", "new": new})
    assert (refused.status_code, "both revisions" in refused.json()["problems"][0]["message"]) == (422, True)


def test_a_run_compares_a_list_with_the_result_workbook_of_an_earlier_run(server, client):
    issued = client.get(server.ended(server.start(LIST))["downloads"]["xlsx"]).content
    files = {"file": ("b.csv", REVISED), "old": ("a-design.xlsx", issued)}
    started = client.post("/api/v1/runs", files=files, data={"command": "compare"})
    downloads = server.ended(started.headers["location"])["downloads"]
    lines = client.get(downloads["json"]).json()["compare"]["lines"]
    assert [(line["tag"], line["change"]) for line in lines] == [
        ("S-1", "changed"),
        ("S-3", "added"),
        ("S-2", "removed"),
    ]
    assert "b-compare.xlsx" in client.get(downloads["xlsx"]).headers["content-disposition"]
    assert "Against a-design.xlsx, as it stands" in client.get(downloads["html"]).text
    assert client.post("/api/v1/runs", files=files).status_code == 422
    assert "earlier revision" in server.upload(command="compare").json()["problems"][0]["message"]


def test_check_rates_the_build_ups_of_an_uploaded_result_workbook(server, client):
    designed = server.ended(server.start(LIST))["downloads"]
    checked = server.ended(server.start(client.get(designed["xlsx"]).content, "a.xlsx", command="check"))["downloads"]
    before, after = (
        [line["layers"] for line in client.get(run["json"]).json()["lines"]] for run in (designed, checked)
    )
    assert before == after != [[], []]
