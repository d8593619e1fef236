from pathlib import Path

import pytest

from helpers import EXAMPLES, all_runs
from metrolab.web import guards, lab_routes, run_routes

CHANGING = [
    (method, route.path_format.format(key="x", run="x", name="x", procedure="x", number=1, batch="0" * 8))
    for router in (lab_routes.router, run_routes.router)
    for route in router.routes
    for method in route.methods - {"GET"}
]


def test_it_listens_on_loopback_and_keeps_its_token_out_of_the_address_bar(serve):
    client = serve()
    welcome = client("GET", f"/?token={client.serving.token}", token=False)
    assert (welcome.status, welcome.headers["location"]) == (303, "/")
    assert "HttpOnly" in (cookie := welcome.headers["set-cookie"])
    assert client("POST", "/api/stop", {}, token=False, Cookie=cookie.split(";")[0]).status == 200
    assert "set-cookie" not in client("GET", "/?token=guess", token=False).headers


def test_the_command_s_default_is_loopback(metrolab, monkeypatch):
    monkeypatch.setattr("metrolab.web.server.Serving.run", lambda self, sockets: None)
    assert metrolab("serve", "--port", "0", "--json").json["url"].startswith("http://127.0.0.1:")
    monkeypatch.setenv("METROLAB_TOKEN", "short")
    refused = metrolab("serve", "--port", "0", "--json")
    assert refused.code == "web.weak_token" and "16" in refused.err


def test_whatever_changes_anything_needs_the_token(serve):
    client = serve()
    assert len(CHANGING) > 10
    for method, path in CHANGING:
        for token in (False, "x" * 24):
            assert client(method, path, {}, token=token).status == 401, path
    assert client("GET", "/api/pulse", token=False).json["has_token"] is False


def test_on_any_other_address_everything_needs_it(serve):
    # The guard is told of another address; the socket stays on loopback.
    client = serve(change=lambda serving: setattr(serving.config.app, "host", "0.0.0.0"))
    for path in ("/", "/static/app.js", "/api/home", "/api/runs/x/events"):
        assert client("GET", path, token=False).status == 401
    assert client("GET", "/api/home").status == 200


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(serve):
    client = serve()
    port = client.host.split(":")[1]
    foreign = [
        {"Host": f"rebound.example:{port}"},
        {"Host": f"localhost.example:{port}"},
        {"Host": f"example@127.0.0.1:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "same-site"},
    ]
    for headers in foreign:
        assert client("POST", "/api/stop", {}, **headers).status == 403, headers
        assert client("GET", "/api/home", **headers).status == 403, headers
    assert (
        client("POST", "/api/stop", {}, Host=f"localhost:{port}", Origin=f"http://localhost:{port}").status
        == 200
    )
    assert "frame-ancestors 'none'" in client("GET", "/").headers["content-security-policy"]


def test_no_file_outside_a_run_is_served(serve, metrolab):
    client = serve()
    run = metrolab("run", EXAMPLES / "planimeter" / "job.yaml", "--json").json["run"]
    kept = client("GET", f"/api/runs/{run}/files/inputs/job.yaml")
    assert b"planimeter" in kept.body and kept.headers["content-disposition"].startswith("attachment")
    Path("runs", run).rename("elsewhere")
    assert client("GET", "/api/runs/..%2Felsewhere").status == 404
    assert client("GET", "/api/runs/elsewhere").status == 404
    Path("elsewhere").rename(Path("runs", run))
    for path in (
        f"/api/runs/{run}/files/../../lab.yaml",
        f"/api/runs/{run}/files/..%2F..%2Flab.yaml",
        f"/api/runs/{run}/files/{Path('lab.yaml').resolve().as_posix()}",
        "/static/../server.py",
        "/static/..%2Fserver.py",
        "/docs",
    ):
        assert client("GET", path).status == 404, path


def test_a_form_can_name_no_file_but_those_that_came_with_it(serve):
    client = serve()
    assert (
        "rig"
        in client.submit("planimeter", {"rig": str(Path("rigs/by-hand.yaml").resolve())}).json["problems"]
    )
    assert client.submit("planimeter", {"data.readings": "examples/planimeter/readings.csv"}).status == 400
    assert client.submit("planimeter", data={"readings": "../../lab.yaml"}).status == 400
    for name in ("..%2Fjob.yaml", "a%5Cb.csv", "C:x", "NUL.csv", "%00"):
        assert client("PUT", f"/api/uploads/00000000/{name}", b"x").status == 400, name
    Path("map.txt").write_text("not for the browser", encoding="utf-8")
    client(
        "PUT", "/api/uploads/00000000/t.csv", f"position (deg),file\n0,{Path('map.txt').resolve()}\n".encode()
    )
    refused = client.submit("confocal", {"rig": ""}, data={"flatness": "t.csv"})
    assert refused.json["code"] == "files.not_dropped_in"
    assert not all_runs()


@pytest.mark.parametrize("body", [b"x" * 2000, [b"x" * 500] * 4], ids=["declared", "in pieces"])
def test_an_upload_has_a_limit_and_leaves_no_part_behind(serve, monkeypatch, body):
    monkeypatch.setattr(guards, "LARGEST_UPLOAD", 1500)
    monkeypatch.setattr(guards, "LARGEST_REQUEST", 1500)
    client = serve()
    assert client("PUT", "/api/uploads/00000000/a.csv", body).status == 413
    assert not client.serving.server.uploads.path("00000000", "a.csv").exists()
    assert client("POST", "/api/stop", body, Content_Type="application/json").status == 413
    assert client("PUT", "/api/uploads/00000000/a.csv", b"x" * 1500).status == 200


def test_no_script_makes_markup_of_text():
    for script in (Path(guards.__file__).parent / "static").glob("*.js"):
        source = script.read_text(encoding="utf-8")
        assert not any(word in source for word in ("innerHTML", "outerHTML", "insertAdjacentHTML", "eval("))
