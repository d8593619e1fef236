"""Flatness, pitch, roughness, spheres and cylinders, in maps whose truth is known."""

import json
import math
from pathlib import Path

import cv2
import numpy as np
import pytest

from maps import bar, places, saved, spoiled
from metrolab.analysis.surface.forms import fit_in_map
from metrolab.analysis.surface.heights import HeightMap
from metrolab.analysis.surface.roughness import gaussian_mean_line
from metrolab_sim.benches.confocal_artefacts import ball, grooves, micrometer

AT = places()
TILT = 0.01 * AT.real - 0.02 * AT.imag + 50


@pytest.fixture
def measure(metrolab):
    def call(kind, *arguments):
        outcome = metrolab("measure", kind, *arguments, "--json")
        assert outcome.status == 0, outcome.err
        return outcome.json

    return call


def test_flatness_with_holes_and_unequal_pitches(measure):
    waves = 0.3 * np.cos(math.tau * AT.real / 79.2)
    found = measure("flatness", saved(spoiled(TILT + waves, holes=0.05), 3.3, 1.1), "--plot", "f.png")
    assert (found["rms_um"], found["peak_to_valley_um"]) == pytest.approx((0.3 / math.sqrt(2), 0.6), rel=0.02)


def test_a_step_is_found_only_where_there_is_one(measure):
    assert measure("surface", saved(spoiled(TILT + 7 * (AT.real > 200), 0.1, 0.01, 0.02)))[
        "step_um"
    ] == pytest.approx(7, abs=0.01)
    for other in (TILT, ball(AT, 2000), grooves(AT, 1)):
        assert measure("surface", saved(spoiled(other, 0.1)))["step_um"] is None


@pytest.mark.parametrize("angle", [0, 2, 43, 92, 137, 178])
def test_the_pitch_of_a_real_looking_scale(measure, angle):
    at = places(576, 768, 1.65, 1.65)
    z = micrometer(at * np.exp(-1j * math.radians(angle)), 9.89, missing=[37]) + 0.003 * at.real
    z -= 3 * (np.abs(at - 104 * np.exp(1j * math.radians(angle))) < 9)  # dirt
    found = measure("pitch", saved(spoiled(z, 0.4, 0.01, 0.02), 1.65))
    assert found["pitch_um"] == pytest.approx(9.89, rel=4e-5)
    assert math.remainder(found["angle_deg"] - angle, 180) == pytest.approx(0, abs=0.02)
    assert 88 <= found["marks"] <= 100


def test_pitch_with_unequal_pitches_ridges_and_in_a_picture(measure):
    z = micrometer(places(600, 384, 3.3, 1.65) * np.exp(-0.8j), 20, 51)
    found = measure("pitch", saved(spoiled(-z, 0.1), 3.3, 1.65), "--plot", "p.png")
    assert (found["pitch_um"], found["angle_deg"]) == pytest.approx((20, math.degrees(0.8)), rel=2e-4)
    picture = 200 + 50 * micrometer(places(500, 700, 1, 1), 12.5, 51)
    Path("s.png").write_bytes(
        cv2.imencode(".png", spoiled(picture, 2).clip(0, 255).astype(np.uint8))[1].tobytes()
    )
    assert [measure("pitch", "s.png")[key] for key in ("pitch_px", "marks")] == pytest.approx(
        [12.5, 51], abs=0.001
    )


@pytest.mark.parametrize("wavelength", [40, 80, 100, 133])
@pytest.mark.parametrize("angle", [0, 3, 90, 40])
def test_ra_of_a_sine(measure, angle, wavelength):
    z = (
        grooves((AT + 17 + 9j) * np.exp(-1j * math.radians(angle)), 1.0, wavelength)
        + TILT
        + 2e-6 * np.abs(AT) ** 2
    )
    assert measure("roughness", saved(spoiled(z, holes=0.05)))["Ra_um"] == pytest.approx(1.0, rel=0.015)


def test_ra_of_a_map_with_unequal_pitches_and_of_its_transpose(measure):
    z = spoiled(grooves(places(600, 384, 3.3, 1.65), 0.5), 0.02, holes=0.05)
    found = [
        measure("roughness", saved(z, 3.3, 1.65), "--plot", "r.png"),
        measure("roughness", saved(z.T, 1.65, 3.3)),
    ]
    assert [each["Ra_um"] for each in found] == pytest.approx([0.5, 0.5], rel=0.015)


def test_the_filter_passes_half_at_its_cut_off(measure):
    x = np.arange(8000) * 0.5
    sine = np.sin(math.tau * x / 250)
    assert gaussian_mean_line(sine[None], 0.5, 250)[0, 1000:-1000] == pytest.approx(
        sine[1000:-1000] / 2, abs=1e-3
    )
    np.savetxt("p.csv", np.c_[x, sine], "%.6f", ",", header="x (um),z (um)", comments="")
    assert measure("roughness", "p.csv", "--lc", "0.25 mm")["Ra_um"] == pytest.approx(1 / math.pi, rel=0.005)
    assert measure("roughness", "p.csv", "--lc", "2.5mm", "--ls", "250 um")["Ra_um"] == pytest.approx(
        1 / math.pi, rel=0.01
    )


@pytest.mark.parametrize(
    ("radius", "sign", "noise"), [(2000, 1, 0.9), (500, 1, 0.9), (5000, -1, 0.3), (2000, 1, 0)]
)
def test_a_sphere_with_spikes_and_holes(measure, radius, sign, noise):
    z = spoiled(sign * ball(AT - 60 + 45j, radius), noise, 0.03, 0.05)
    found = measure("sphere", saved(z), "--plot", "s.png")
    assert found["diameter"] == pytest.approx(2 * radius, abs=4 * found["diameter_u"] + 1e-3)
    assert found["centre"][:2] == pytest.approx([191.5 * 3.3 + 60, 143.5 * 3.3 - 45], abs=0.1)
    assert (found["rms"], found["unit"]) == (pytest.approx(noise, abs=0.01), "um")


def test_the_spheres_covariance_matches_its_scatter():
    z = ball(places(72, 96, 13, 13), 2000)
    fits = [fit_in_map("sphere", HeightMap(spoiled(z, 0.9, 0.01, seed=seed), 13, 13)) for seed in range(150)]
    misses = np.array([(fit.radius - 2000) / fit.u for fit in fits])
    assert (misses.mean(), misses.std()) == pytest.approx((0, 1), abs=0.25)


@pytest.mark.parametrize("angle", [0, 25, 90])
def test_a_tilted_cylinder(measure, angle):
    found = measure("cylinder", saved(spoiled(bar(AT, 2750, angle, 0.08), 0.5, 0.02, 0.02)))
    assert found["diameter"] == pytest.approx(5500, abs=4 * found["diameter_u"])
    assert math.remainder(found["angle_deg"] - angle, 180) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "z", "codes"),
    [
        ("sphere", TILT, ["surface.shape_not_shown"]),
        ("sphere", bar(AT, 2750), ["surface.shape_not_shown"]),
        ("cylinder", ball(AT, 2000), ["surface.shape_not_shown"]),
        ("pitch", TILT, ["vision.no_scale"]),
        ("pitch", micrometer(AT, 12, 81), ["vision.marks_too_close"]),
        ("pitch", ball(AT, 2000), ["vision.no_scale", "vision.too_few_sound_marks"]),
        ("roughness", grooves(AT, 1)[:, :200], ["surface.shorter_than_sampling_length"]),
    ],
    ids=range(7),
)
def test_another_artefact_is_refused(metrolab, kind, z, codes):
    outcome = metrolab("measure", kind, saved(spoiled(z, 0.3)), "--json")
    assert outcome.status == 2 and outcome.code in codes


@pytest.mark.parametrize(("name", "kind"), [("sph11", "sphere"), ("sph20", "sphere"), ("cyl4", "cylinder")])
def test_the_nist_spheres_and_cylinder(measure, reference_data, name, kind):
    folder = reference_data / "nist_other_fits"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]
    np.savetxt(
        "p.csv",
        np.loadtxt(folder / f"{name}.ds", skiprows=1),
        "%.5f",
        ",",
        header="x (mm),y (mm),z (mm)",
        comments="",
    )
    found, size = measure(kind, "p.csv", "--plot", "p.png"), expected["diameter"]
    assert [found["diameter"], *found["centre"]] == pytest.approx(
        [size, *expected.get("centre", expected.get("point"))], abs=1e-9 * size
    )
    assert found.get("direction") == (
        pytest.approx(expected["direction"], abs=1e-9) if kind == "cylinder" else None
    )
