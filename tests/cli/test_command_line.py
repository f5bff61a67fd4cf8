import json
import re

import httpx2
import pytest
from typer.testing import CliRunner

from app.cli import cli
from app.model.examples import EXAMPLES
from tests.support.documents import pdf_pages
from tests.support.networks import (
    PE,
    blackout_village,
    hill_village,
    jaltantra,
    network,
    pipe,
    ring,
    village_data,
)
from tests.support.server import Server, vodohin

FIGURES = {"failure_rate_per_h", "mtbf_h", "mttr_h", "availability", "unavailability"}


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def file_of(tmp_path):
    def write(data):
        (tmp_path / "project.json").write_text(json.dumps(data))
        return tmp_path / "project.json"

    return write


def test_calc_prints_one_json_object_with_the_fixed_names():
    done = vodohin("calc", EXAMPLES["groundwater"].path, "--json")
    assert (done.returncode, done.stderr) == (0, "")
    data = json.loads(done.stdout)
    assert (data["model"], data["meets_norm"], data["worst"]) == ("textbook", True, "4")
    assert set(data["sources"][0]) >= {"id", "failure_rate_per_h", "mtbf_h", "mttr_h"}
    assert set(data["directions"][0]) >= FIGURES | {"consumer", "meets_norm"}
    nodes = {node["id"]: node for node in data["nodes"]}
    assert set(nodes["4"]) >= FIGURES
    assert (nodes["4"]["upstream"], nodes["4"]["distance_m"]) == ("10", 1402)
    assert nodes["15"]["upstream"] is None
    assert nodes["4"]["mtbf_h"] == pytest.approx(1 / 5.1821e-4, rel=1e-12)


def test_check_names_what_fails(file_of):
    file = file_of(village_data("negative-heads"))
    data = json.loads(run("check", file, "--json").stdout)
    states = {check["id"]: check["state"] for check in data["checks"]}
    assert [*states] == ["reliability", "heads", "supply", "storage", "fire", "blackouts"]
    assert (data["passes"], states["heads"], states["fire"]) == (False, "failed", "not_checked")
    assert "✕ heads" in run("check", file, "--lang", "en").stdout


def test_design_prints_one_json_object_with_the_fixed_names():
    data = json.loads(run("design", EXAMPLES["groundwater"].path, "--json").stdout)
    assert set(data["demand"]) >= {
        "population",
        "mean_day_m3",
        "max_day_m3",
        "beta",
        "peak_flow_l_s",
    }
    assert set(data["nodes"][0]) >= {"id", "demand_l_s", "head_m", "free_head_m"}
    flows = {
        "id",
        "path_flow_l_s",
        "flow_l_s",
        "suggested_diameter_mm",
        "velocity_m_s",
        "head_loss_m",
    }
    assert set(data["pipes"][0]) >= flows
    assert set(data["siting"]) >= {"best_node", "worst", "mtbf_h", "centre"}
    assert data["notes"] == []


def test_design_prints_tables_and_refuses_a_least_cost_without_prices(file_of):
    printed = run("design", file_of(jaltantra()), "--least-cost", "split", "--lang", "uk").stdout
    assert re.search(r"8-9 +0,00 +24,90 +250", printed)
    assert "Вартість труб — 12\u00a0" in printed
    refused = run(
        "design", file_of(jaltantra() | {"materials": {"pe": PE}}), "--least-cost", "single"
    )
    assert (refused.exit_code, "Give the prices" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("language", "row", "verdict"),
    [
        ("en", r"4–15 .* 1929\.7 +2\.7 +11\.46", "is met"),
        ("uk", "4–15 .* 1929,7", "Норму виконано"),
    ],
)
def test_calc_prints_a_table(language, row, verdict):
    printed = run("calc", EXAMPLES["groundwater"].path, "--lang", language).stdout
    assert re.search(row, printed)
    assert verdict in printed


def test_a_norm_that_is_not_met_is_no_error(file_of):
    done = run("calc", file_of(network("0-1", category=1)))
    assert done.exit_code == 0
    assert "The norm is not met." in done.stdout


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (network(pipe("0-1", -1)), "Pipe 0-1, length: must be greater than 0"),
        (network("0-1", "1-2", "2-0"), "ring"),
        (network("0-1", sources=[]), "no source"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(file_of, data, cause):
    done = run("calc", file_of(data), "--model", "textbook", "--json")
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr


def test_a_missing_file_is_bad_input(tmp_path):
    done = run("calc", tmp_path / "absent.json")
    assert done.exit_code == 2
    assert "absent.json" in done.stderr


def test_calc_takes_a_project_of_circuits_alone():
    assert "Цех 2, winter" in run("calc", EXAMPLES["cooling"].path).stdout
    data = json.loads(run("calc", EXAMPLES["cooling"].path, "--json").stdout)
    assert (data["meets_norm"], data["directions"]) == (None, [])
    assert set(data["circuits"][0]["winter"]) >= FIGURES


def test_stations_prints_the_ranked_catalogue():
    lines = run("stations", "--working", 1, "--standby", 1).stdout.splitlines()
    assert lines[2].split()[:5] == ["2", "1+1", "4", "587", "841"]
    assert "39, 40 are unavailable" in run("stations").stdout
    data = json.loads(run("stations", "--by", "valves", "--json").stdout)
    assert (len(data["schemes"]), data["schemes"][0]["scheme"]) == (67, 1)


def test_stations_tells_how_a_project_would_fare():
    data = json.loads(run("stations", EXAMPLES["surface-source"].path, "--json").stdout)
    met = {scheme["scheme"]: scheme["meets_norm"] for scheme in data["schemes"]}
    assert (met[1], met[3]) == (False, True)
    refused = run("stations", EXAMPLES["groundwater"].path)
    assert (refused.exit_code, "no pump station" in refused.stderr) == (2, True)


def test_accounts_and_tokens():
    assert "/link/" in run("user", "add", "Head@Example.org", "--admin").stdout
    assert re.fullmatch(r"vodohin_\S+\n", run("user", "token", "head@example.org").stdout)
    assert "/link/" in run("user", "reset", "head@example.org").stdout
    for arguments, cause in [
        (("add", "head@example.org"), "already is an account"),
        (("add", "no address"), "Enter an address"),
        (("token", "other@example.org"), "no account"),
    ]:
        done = run("user", *arguments)
        assert (done.exit_code, done.stdout) == (2, "")
        assert cause in done.stderr


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("VODOHIN_DATABASE_URL", "mysql://x", "must look like postgresql://"),
        ("VODOHIN_PUBLIC_URL", "water.example", "VODOHIN_PUBLIC_URL"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value, cause):
    monkeypatch.setenv(name, value)
    done = run("user", "add", "head@example.org")
    assert done.exit_code == 2
    assert cause in done.stderr


def test_a_second_start_says_that_the_port_is_taken(tmp_path):
    with Server(tmp_path) as first:
        assert httpx2.get(f"{first.url}/healthz", trust_env=False).status_code == 200
        port = first.url.rpartition(":")[2]
        second = vodohin("serve", "--no-browser", "--port", port, **first.settings)
        assert second.returncode == 2
        assert "running already" in second.stderr
        assert httpx2.get(first.sign_in_link, trust_env=False).status_code == 200


def test_the_option_to_add_is_quoted_for_any_shell(tmp_path):
    table = tmp_path / "pipes.csv"
    table.write_text("Pipe;Length, m;Material\n1-2;500;old one\n", encoding="utf-8")
    assert '--material "old one"=…' in run("convert", table, "-o", tmp_path / "out.json").stderr


def test_convert_tells_how_it_read_and_asks_what_it_cannot_guess(tmp_path):
    table, out = tmp_path / "pipes.csv", tmp_path / "out.json"
    table.write_text("Ділянка;L;Матеріал\n1-2;0,5;С\n", encoding="cp1251")
    asked = run("convert", table, "-o", out)
    assert (asked.exit_code, out.exists()) == (2, False)
    assert "--length-unit" in asked.stderr
    options = ("--length-unit", "km", "--material", "С=pe", "--source", "1")
    done = run("convert", table, "-o", out, *options)
    assert (done.exit_code, done.stdout) == (0, "")
    assert "Length, m: 500.0" in done.stderr
    assert "textbook's well" in done.stderr
    assert json.loads(run("calc", out, "--json").stdout)["assumed"] == ["sources"]
    assert "Shevelev" in run("convert", out, "-o", tmp_path / "out.inp").stderr
    assert "must end in" in run("convert", out, "-o", tmp_path / "out.doc").stderr
    assert run("convert", table, "-o", out, *options, "--column", "Q=skip").exit_code == 2
    assert run("template", "-o", tmp_path / "t.xlsx").exit_code == 0
    assert run("convert", tmp_path / "t.xlsx", "-o", out).exit_code == 0


def test_a_ring_gets_the_detailed_model_and_advice(file_of):
    cut_off = ring()
    cut_off["nodes"].append({"id": "far"})
    data = json.loads(run("calc", file_of(cut_off), "--json").stdout)
    assert (data["model"], data["worst"], data["meets_norm"]) == ("detailed", "3", False)
    by_id = {direction["consumer"]: direction for direction in data["directions"]}
    assert by_id["2"]["mtbf_h"] == pytest.approx(15779.5, abs=0.05)
    assert sum(cause["share"] for cause in by_id["2"]["causes"]) == pytest.approx(1)
    assert [by_id["far"][key] for key in ("mtbf_h", "mttr_h", "unavailability")] == [None, None, 1]
    assert (
        "No source reaches the consumers at these nodes: far"
        in run("calc", file_of(cut_off)).stdout
    )
    assert "form a ring" in run("calc", file_of(ring()), "--model", "textbook").stderr
    assert "Add a valve on 3-6 at node 3" in run("advise", file_of(ring())).stdout


def test_calc_counts_pressure_unless_it_is_told_not_to(file_of):
    file = file_of(hill_village())
    by_pressure, connected = (
        json.loads(run("calc", file, "--json", *more).stdout)
        for more in ([], ["--connection-only"])
    )
    assert (by_pressure["by_pressure"], connected["by_pressure"]) == (True, False)
    assert "Pressure is not counted" in run("calc", file, "--connection-only").stdout
    assert "for up to 9.0 h a day" in run("calc", file_of(blackout_village())).stdout


def test_report_writes_by_the_ending_and_names_what_is_wrong(tmp_path, file_of):
    example, note = EXAMPLES["groundwater"].path, tmp_path / "note.PDF"
    done = run("report", example, "-o", note, "--lang", "uk", "--only", "demand,conclusions")
    assert done.exit_code == 0
    assert re.search(r"1 Водоспоживання[ .]+3 Висновки", pdf_pages(note.read_bytes())[1])
    for arguments, cause in (
        ((example, "-o", tmp_path / "note.odt"), ".docx, .pdf, .xlsx, .dxf"),
        ((example, "-o", note, "--without", "preface"), "preface"),
        ((example, "-o", tmp_path / "none" / "note.xlsx"), "note.xlsx"),
        ((file_of(network("0-1", sources=[])), "-o", note), "no source"),
    ):
        refused = run("report", *arguments)
        assert (refused.exit_code, cause in refused.stderr) == (2, True)
