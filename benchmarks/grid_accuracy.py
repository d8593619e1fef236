"""Dot centres and checker corners on synthetic scenes, beside OpenCV and the Cramér-Rao bound. One thread."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys
import time
from dataclasses import replace

import cv2
import numpy as np

from metrolab.analysis.vision.corners import find_corners
from metrolab.analysis.vision.dots import find_dots
from metrolab.analysis.vision.edges import as_image
from metrolab_sim.scenes import GridScene

SCENES = [GridScene(shift=shift) for shift in ((0, 0), (0.31, 0.17), (-0.22, 0.43))]
SIZE = 20, 20


def ours(find):
    return lambda picture: np.array([(f.x_px, f.y_px) for f in find(as_image(picture)).features])


def misses(found, scene):
    """From each true centre to the nearest one found."""
    return np.linalg.norm(scene.centres().reshape(-1, 1, 2) - found.reshape(-1, 2), axis=2).min(axis=1)


def compare(methods, pictures, rounds):
    """Each method's radial rms error and median time. The methods take turns."""
    errors, times = {name: [] for name in methods}, {name: [] for name in methods}
    for scene, picture in list(zip(SCENES, pictures, strict=True)) * rounds:
        for name, method in methods.items():
            began = time.perf_counter()
            found = method(picture)
            times[name].append(time.perf_counter() - began)
            errors[name].append(misses(found, scene))
    figures = {
        name: (np.sqrt(np.mean(np.square(errors[name]))), statistics.median(times[name])) for name in methods
    }
    for name, (error, seconds) in figures.items():
        print(f"  {name:40} {error:.4f} px {1000 * seconds:6.0f} ms")
    return figures


def cramer_rao_bound():
    one = GridScene(width=64, height=64, rows=1, columns=1)
    step = replace(one, shift=(0.1, 0)).dot_cover() - replace(one, shift=(-0.1, 0)).dot_cover()
    information = np.sum((step / 0.2 * (one.ground_level - one.feature_level)) ** 2) / (one.noise**2 + 1 / 12)
    return np.sqrt(2 / information)


def speck_shift():
    """The farthest that a speck of 2 to 6 px radius, touching or overlapping a dot, moves its centre."""
    scene, random = SCENES[0], np.random.default_rng(1)
    centres = scene.centres().reshape(-1, 2)
    radii, ways = random.uniform(2, 6, len(centres)), random.uniform(0, 2 * np.pi, len(centres))
    places = (
        centres
        + (15 + radii * random.uniform(0, 1, len(centres)))[:, None] * np.c_[np.cos(ways), np.sin(ways)]
    )
    cover, dusty = scene.dot_cover(), replace(scene, specks=np.c_[places, radii].tolist())
    clean, spoiled = (ours(find_dots)(each.picture(cover)) for each in (scene, dusty))
    return np.linalg.norm(clean - spoiled, axis=1).max()


def main() -> int:
    cv2.setNumThreads(1)
    print(f"Dots (Cramér-Rao bound {(bound := cramer_rao_bound()):.4f} px)")
    methods = {
        "metrolab": ours(find_dots),
        "findCirclesGrid": lambda picture: cv2.findCirclesGrid(picture, SIZE)[1],
    }
    dots = compare(methods, [scene.picture(scene.dot_cover(), seed) for seed, scene in enumerate(SCENES)], 3)

    def refined(picture):
        start = np.rint(cv2.findChessboardCornersSB(picture, SIZE)[1]).astype(np.float32)
        return cv2.cornerSubPix(picture, start, (11, 11), (-1, -1), (cv2.TERM_CRITERIA_MAX_ITER, 50, 0))

    print("Corners")
    methods = {
        "metrolab": ours(find_corners),
        "findChessboardCornersSB, most accurate": lambda p: cv2.findChessboardCornersSB(
            p, SIZE, flags=cv2.CALIB_CB_ACCURACY
        )[1],
        "the same, then cornerSubPix 23 x 23": refined,
    }
    corners = compare(
        methods, [scene.picture(scene.checker_cover(), seed) for seed, scene in enumerate(SCENES)], 1
    )
    figures = [
        ("dot error / bound", dots["metrolab"][0] / bound, 1.2),
        ("dot time / findCirclesGrid", dots["metrolab"][1] / dots["findCirclesGrid"][1], 1.0),
        (
            "corner error / OpenCV's best",
            corners.pop("metrolab")[0] / min(error for error, _ in corners.values()),
            0.5,
        ),
        ("largest shift by a speck, px", speck_shift(), 0.03),
    ]
    for name, figure, limit in figures:
        print(f"{name:30} {figure:.3f} (limit {limit})")
    return int(any(figure > limit for _, figure, limit in figures))


if __name__ == "__main__":
    sys.exit(main())
