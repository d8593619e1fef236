"""An 800 px fibre with 1 % noise and chips on a tenth of its edge, beside a threshold and fitEllipse. One thread."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys
import time
from dataclasses import replace

import cv2
import numpy as np

from metrolab.extend.vision import find_end_face
from metrolab_sim.scenes import FibreScene

LIMITS = {"diameter, px": 0.02, "non-circularity, points": 0.005, "concentricity, px": 0.02}
LIMIT_MS = 100


def scene(seed):
    random = np.random.default_rng(seed)
    widths = 36 * random.dirichlet([3] * (seed % 3 + 1))
    chips = [
        (random.uniform(0, 80) + 120 * n, width, random.uniform(3, 10)) for n, width in enumerate(widths)
    ]
    shift, core = random.uniform(-20, 20, 2), random.uniform(-3, 3, 2)
    return FibreScene(
        ground_level=200,
        cladding_level=40,
        core_level=200,
        non_circularity_percent=0.3 * (seed % 2),
        shift=shift,
        core_offset=core,
        chips=chips,
    )


def ours(picture):
    face = find_end_face(picture)
    rim = face.cladding
    return rim.diameter, rim.non_circularity_percent, np.hypot(*face.core_centre - rim.centre)


def by_threshold(picture):
    binary = cv2.threshold(picture, 0, 255, cv2.THRESH_OTSU | cv2.THRESH_BINARY_INV)[1]
    axes = cv2.fitEllipse(
        max(cv2.findContours(binary, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)
    )[1]
    return np.mean(axes), 100 * np.ptp(axes) / np.mean(axes), np.nan


def main() -> int:
    cv2.setNumThreads(1)
    scenes = [scene(seed) for seed in range(12)]
    pictures = [each.picture(seed) for seed, each in enumerate(scenes)]
    truths = [(each.diameter, each.non_circularity_percent, np.hypot(*each.core_offset)) for each in scenes]
    figures = {}
    for name, method in (("metrolab", ours), ("threshold and fitEllipse", by_threshold)):
        found, times = [], []
        for picture in pictures:
            began = time.perf_counter()
            found.append(method(picture))
            times.append(time.perf_counter() - began)
        figures[name] = worst, ms = (
            np.abs(np.subtract(found, truths)).max(axis=0),
            1000 * statistics.median(times),
        )
        print(f"{name}: {ms:.0f} ms an image (limit {LIMIT_MS} ms); the worst of {len(scenes)}:")
        for (what, limit), error in zip(LIMITS.items(), worst, strict=True):
            print(f"  {what:26} {error:.4f} (limit {limit})")
    faint = [replace(each, ground_level=40, cladding_level=200, core_level=245) for each in scenes]
    misses = [ours(each.picture(seed))[2] - truths[seed][2] for seed, each in enumerate(faint)]
    print(
        f"With a core of only 45 grey levels, not 160, the worst concentricity is {np.abs(misses).max():.4f} px off."
    )
    worst, ms = figures["metrolab"]
    return int(ms > LIMIT_MS or any(worst > list(LIMITS.values())))


if __name__ == "__main__":
    sys.exit(main())
