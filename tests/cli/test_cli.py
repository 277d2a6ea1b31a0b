"""The commands, as a user runs them."""

import csv
import json
import re
import subprocess
import sys

import pytest
import tomli_w
from beams import CASES, EC2, REFERENCE, beam, uniform
from pytest import approx

from feshrink import load_result
from feshrink.cli import console
from feshrink.cli.beam_commands import TEMPLATES

THREE_SPANS = REFERENCE / "three_span_given.toml"


def test_run_prints_a_summary_and_equal_json(cli, tmp_path):
    status, text, _ = cli("run", THREE_SPANS, "--no-vtk", "--refine", "--details")
    assert status == 0
    for words in ("span/250", "Self-weight is not included", "Formula (7.21) is invalid", "level 1", ": converged"):
        assert words in text
    first, second = (cli("run", THREE_SPANS, "--json", "--out", out, "--frames", "reports") for out in "ab")
    assert first[1] == second[1]
    assert 'cracking is "none"' in first[2]
    last = json.loads(first[1])["days"][-1]
    assert (last["supports"][1]["moment"], last["supports"][1]["moment_change"]) == approx(
        (-175.015, -175.015 + 166.228), abs=0.01
    )
    assert last["spans"][0]["span_ratio"] == approx(8000 / last["spans"][0]["deflection"])
    assert {path.name for path in (tmp_path / "a").iterdir()} >= {"result.h5", "beam.pvd", "layers.pvd", "view.py"}


def test_exit_statuses_and_a_failed_run_beside_the_last_whole_one(cli, tmp_path):
    case = beam([8], [uniform(3), uniform(1, day=50)], EC2, days=[40, 99], analysis={"cracking": "smeared"})
    (tmp_path / "case.toml").write_text(tomli_w.dumps(case))
    assert cli("run", "case.toml", "--out", "out", "--no-vtk")[0] == 0
    status, text, error = cli("run", "case.toml", "--out", "out", "--set", "loads[1].value=30")
    assert status == 1 and "INCOMPLETE" in text and "case.toml: the analysis stopped on day 50" in error
    assert load_result("out/result.h5").complete and not load_result("out/result-partial.h5").complete
    assert cli("report", "out/result-partial.h5")[0] == 0
    status, text, error = cli("run", "case.toml", "--set", "environment.humidity=0.7")
    assert (status, text) == (2, "") and "case.toml: environment.humidity = 0.7" in error
    assert cli("run", "missing.toml")[0] == cli("run", "case.toml", "--out", "case.toml")[0] == 2


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_template_runs_without_a_warning(cli, template):
    assert cli("new", "--template", template)[0] == 0
    status, _, error = cli("run", "case.toml", "--no-vtk")
    assert status == 0 and "warning" not in error
    assert cli("new")[0] == 2


def test_check_prints_the_timeline_and_refuses_what_a_run_would(cli):
    status, text, _ = cli("check", CASES / "precast_made_continuous.toml")
    assert status == 0 and "48  hinge at x = 20 m locked" in text and "2A/u" in text
    assert json.loads(cli("check", THREE_SPANS, "--json")[1])["elements"] == 72
    status, _, error = cli("check", THREE_SPANS, "--set", "loads[0].cycle=365", "--set", "analysis.method=aaem")
    assert status == 2 and "cycle" in error


def test_material_side_by_side(cli, tmp_path):
    flags = ["--model", "ec2,mc2010", "--fck", 35, "--humidity", 80, "--notional-size", 500, "--ages", "365,1000028"]
    assert "phi_RH" in cli("material", *flags, "--plot", "curves.png")[1]
    assert (tmp_path / "curves.png").stat().st_size > 10_000
    rows = list(csv.DictReader(cli("material", *flags, "--csv")[1].splitlines()))
    assert float(rows[1]["phi (-)"]) == approx(1.393 * 1.05, abs=0.001)
    assert list(json.loads(cli("material", CASES / "two_span.toml", "--model", "b3,b4s", "--json")[1])["models"]) == [
        "c30 b3",
        "c30 b4s",
    ]
    status, _, error = cli("material", "--model", "b3", "--fck", 35)
    assert status == 2 and "needs fcm, humidity, notional_size, cement" in error
    assert "teranishi" in cli("material", "--list")[1]


def test_section_compare_and_export(cli, tmp_path):
    assert "Corley-Sozen" in cli("section", THREE_SPANS, "-M", 100, "--plot", "curve.svg")[1]
    assert json.loads(cli("section", THREE_SPANS, "-N", "-0.5 MN", "--json")[1])["forces"]["axial"] == -500
    assert "hand (7.21)" in cli("compare", THREE_SPANS)[1]
    assert not json.loads(cli("compare", THREE_SPANS, "--json")[1])["verdict"]["valid"]
    cli("run", THREE_SPANS, "--no-vtk", "--out", "out")
    assert cli("export", "out", "--vtk", "--csv", "--frames", "reports")[0] == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} >= {"result.h5", "beam.pvd", "layers.csv"}


def test_study_sweep_and_calibrate(cli, tmp_path):
    common = ["study", THREE_SPANS, "--workers", 1, "--out", "out"]
    status, text, _ = cli(*common, "--samples", 8, "--vary", "loads[0].value=10%", "--limit", "deflection=10")
    assert status == 0 and "97.5 %" in text and "loads[0].value" in text
    assert cli(*common, "--sweep", "beam.spans=[6,6],[8,8]", "--sweep", "analysis.method=step,aaem")[1].startswith(
        "Wrote"
    )
    assert {path.name for path in (tmp_path / "out").glob("[!.]*")} == {"study.h5", "bands.png", "sweep.csv"}
    (tmp_path / "lab.csv").write_text("Load duration (d);J (1e-6/MPa)\n0,1;38\n1;41,5\n7;48\n28;56\n")
    status, text, _ = cli(
        "calibrate",
        "lab.csv",
        CASES / "two_span.toml",
        "--humidity",
        50,
        "--notional-size",
        75,
        "--loading-age",
        28,
        "--plot",
        "fit.png",
    )
    assert status == 0 and "[materials.c30]" in text and "creep_cov" in text


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pydantic", "rich"}),
        (["run", str(REFERENCE / "shrinkage_only.toml")], {"vtkmodules", "pyvista", "matplotlib", "pint"}),
    ],
)
def test_commands_load_only_what_they_need(tmp_path, arguments, unwanted):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "feshrink", *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rsplit("|", 1)[-1].strip() for line in run.stderr.splitlines()}
    assert "typer" in loaded and not loaded & unwanted


@pytest.mark.parametrize(("terminal", "shown"), [(True, "100%"), (False, r"solving: (\d+) of \1\n")])
def test_a_long_run_shows_its_progress_on_standard_error(cli, monkeypatch, terminal, shown):
    monkeypatch.setattr(console, "_PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    _, text, error = cli("run", THREE_SPANS, "--no-vtk")
    assert re.search(shown, error) and "solving" not in text


def test_a_sweep_says_how_it_read_its_values_and_refuses_the_start_date(cli):
    common = ["study", THREE_SPANS, "--workers", 1, "--sweep"]
    assert "Sweeping loads[0].value over 2 values: 6; 5" in cli(*common, "loads[0].value=6,5")[2]
    status, _, error = cli(*common, "start_date=2024-03-15")
    assert status == 2 and "would move nothing" in error


def test_dated_readings_count_from_the_stated_start(cli, tmp_path):
    (tmp_path / "dated.csv").write_text("date,shrinkage\n2024-03-02,40\n2024-03-08,140\n2024-03-29,270\n")
    (tmp_path / "days.csv").write_text("duration,shrinkage\n1,40\n7,140\n28,270\n")
    mix = ["--model", "ec2", "--fck", 30, "--humidity", 50, "--notional-size", 75, "--json"]
    dated, plain = cli("calibrate", "dated.csv", *mix, "--start", "2024-03-01"), cli("calibrate", "days.csv", *mix)
    assert json.loads(dated[1])["fits"] == json.loads(plain[1])["fits"]
