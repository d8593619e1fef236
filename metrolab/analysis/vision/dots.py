"""Dots: a whole grid of them, or the one that a machine has been driven to."""

from dataclasses import replace

import numpy as np

from metrolab.analysis.outlines import FeatureNotFound
from metrolab.analysis.robust import Floats, Mask
from metrolab.analysis.vision.blobs import Blobs, find_blobs
from metrolab.analysis.vision.edges import Image, noise_of
from metrolab.analysis.vision.ellipses import Ellipses, fit_ellipses
from metrolab.analysis.vision.grid import Grid, clearance, numbered
from metrolab.analysis.vision.lattice import WITHIN, Indices, Lattice, find_lattice, in_steps
from metrolab.errors import NotMeasurable
from metrolab.messages import Message

_MOST_REJECTED = 0.45
# Of the outline about its ellipse, as a share of the radius. A square has 0.1.
_ROUGHEST = 0.045
_SIZE_CLASSES = 3
_LEAST_CONTRAST = 3  # times the noise


def _lattice_of(blobs: Blobs) -> Lattice | None:
    """Dust may outnumber the dots, so sizes are tried in the order of the area that they cover."""
    radii = blobs.radii

    def alike(new: Indices, known: Indices, odd: Mask) -> Mask:
        # Some plates mark their origin with larger dots. Smaller ones are dirt.
        return (radii[new] > 0.72 * radii[known]) & (radii[new] < 2.5 * radii[known])

    sizes, best = np.rint(4 * np.log2(radii)).astype(np.intp), None
    for _ in range(_SIZE_CLASSES):
        counts = {size: np.flatnonzero(np.abs(sizes - size) <= 1) for size in np.unique(sizes[sizes > -99])}
        seeds = max(
            (s for s in counts.values() if len(s) >= 4), key=lambda s: np.sum(radii[s] ** 2), default=None
        )
        if seeds is None or (best is not None and len(seeds) <= len(best)):
            break
        pool = np.flatnonzero(radii > 0.45 * np.median(radii[seeds]))
        found = find_lattice(
            blobs.centres[pool],
            lambda new, known, odd, pool=pool: alike(pool[new], pool[known], odd),  # type: ignore[misc]
            np.flatnonzero(np.isin(pool, seeds)),
        )
        if found is not None and (best is None or len(found) > len(best)):
            best = replace(found, members=pool[found.members])
        sizes[seeds] = -99
    return best


def _sound(dots: Ellipses, image: Image, dark: bool, noise: float) -> Mask:
    contrasts = dots.contrasts if dark else -dots.contrasts
    round_enough = dots.scatters < np.maximum(_ROUGHEST * dots.radii, 0.2)
    return (
        (contrasts > _LEAST_CONTRAST * noise)
        & (dots.rejected <= _MOST_REJECTED)
        & round_enough
        & dots.whole(image)
    )


def _like(dots: Ellipses, others: Ellipses) -> Mask:
    """For dots that were looked for where one should be, and that no first look vouches for."""
    return (
        (np.abs(dots.radii - others.radii) < 0.1 * others.radii + 0.3)
        & (dots.contrasts / others.contrasts > 0.3)
        & (dots.scatters < 3 * others.scatters + 0.05)
    )


def _first_look(image: Image) -> tuple[Lattice, Blobs]:
    blobs = find_blobs(image)
    kinds = [blobs[blobs.dark == dark] for dark in (True, False)]
    found = [(lattice, kind) for kind in kinds if (lattice := _lattice_of(kind)) is not None]
    if not found:
        raise NotMeasurable(
            Message(
                "vision.no_grid_of_dots",
                "no grid of dots was found. It takes 2 × 2 or more whole dots, each 4 pixels or wider",
            )
        )
    # The spaces between crowded dots make a grid too, and so do the holes of rings.
    lattice, kind = max(found, key=lambda pair: float(np.sum(pair[1].radii[pair[0].members] ** 2)))
    return replace(lattice, members=np.arange(len(lattice))), kind[lattice.members]


def find_dots(image: Image) -> Grid:
    lattice, blobs = _first_look(image)
    dark, noise, radius = bool(blobs.dark[0]), noise_of(image), float(np.median(blobs.radii))
    gap = (
        float(np.median(np.linalg.norm(lattice.predict(lattice.cells[:99])[1], axis=2).min(axis=1)))
        - 2 * radius
    )
    dots = fit_ellipses(image, blobs.centres, blobs.shapes, gap)
    sound = _sound(dots, image, dark, noise)
    if sound.sum() < max(4, len(sound) / 2):
        raise NotMeasurable(
            Message(
                "vision.not_dots",
                "there is a grid, but its features are not round dots, or are too faint or damaged",
            )
        )
    # One that is far rougher than the rest has lost its shape, and gets a second look with the gaps.
    sound &= dots.scatters < 4 * np.median(dots.scatters[sound]) + 0.1
    lattice = replace(lattice, points=dots.centres)[sound]

    tried = lattice
    while len(cells := tried.vacant(lattice.around(1))):
        expected, steps, beside = lattice.predict(cells)
        tried = tried.plus(cells, expected, np.zeros(len(cells), np.intp))
        if not (seen := clearance(image, expected) > radius / 2).any():
            break
        models = dots[lattice.members[beside[seen]]]
        more = fit_ellipses(image, expected[seen], models.shapes, gap, far=True)
        good = _sound(more, image, dark, noise) & _like(more, models)
        good &= np.linalg.norm(in_steps(more.centres - expected[seen], steps[seen]), axis=1) < WITHIN
        lattice = lattice.plus(
            cells[seen][good], more.centres[good], len(dots.centres) + np.arange(good.sum())
        )
        dots = Ellipses.joined([dots, more[good]])
    return numbered(lattice, image, radius + 2 * float(np.median(dots.blurs)), dots.rejected, dots.diameters)


def dot_near(image: Image, near: Floats, like: Ellipses | None = None) -> Ellipses:
    """The one dot nearest to a point. Without another to go by, small patches are taken for dust."""
    blobs, noise = find_blobs(image), noise_of(image)
    if like is not None:
        blobs = blobs[
            (blobs.dark == (like.contrasts[0] > 0)) & (np.abs(blobs.radii / like.radii[0] - 1) < 0.25)
        ]
    elif len(blobs.dark):
        blobs = blobs[blobs.radii > 0.6 * blobs.radii.max()]
    nearest = blobs[np.argsort(np.linalg.norm(blobs.centres - near, axis=1))[:2]]
    starts = [(nearest.centres[:1], nearest.shapes[:1], bool(dark)) for dark in nearest.dark[:1]]
    if like is not None:
        starts.append((near[None], like.shapes, bool(like.contrasts[0] > 0)))
    gap = (
        float(np.linalg.norm(np.ptp(nearest.centres, axis=0)) - nearest.radii.sum())
        if nearest.dark[1:].size
        else np.inf
    )
    found = []
    for centre, shape, dark in starts:
        dot = fit_ellipses(image, centre, shape, gap, far=True)
        if _sound(dot, image, dark, noise)[0] and (like is None or _like(dot, like)[0]):
            found.append(dot)
            if np.linalg.norm(dot.centres[0] - near) < dot.radii[0]:
                break
    if found:
        return min(found, key=lambda dot: float(np.linalg.norm(dot.centres[0] - near)))
    if like is not None and dot.contrasts[0] / like.contrasts[0] > 0.3:
        raise NotMeasurable(Message("vision.dot_damaged", "damaged: too little of its outline is sound"))
    raise FeatureNotFound.missing(Message("vision.no_dot_in_view", "no whole dot is in view"))
