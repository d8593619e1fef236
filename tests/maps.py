"""Height maps as files, for tests."""

from pathlib import Path

import numpy as np

from metrolab.analysis.surface.heights import HeightMap
from metrolab_sim.benches.confocal import as_sdf


def places(rows=288, columns=384, pitch_x=3.3, pitch_y=3.3):
    """x + iy in µm, from the middle."""
    y, x = np.mgrid[:rows, :columns]
    return (x - x.mean()) * pitch_x + 1j * (y - y.mean()) * pitch_y


def spoiled(z, noise=0.0, spikes=0.0, holes=0.0, seed=0):
    random = np.random.default_rng(seed)
    luck = random.random(z.shape)
    z = z + random.normal(0, noise, z.shape) + (luck < spikes) * random.choice([-25, 30], z.shape)
    return np.where(luck > 1 - holes, np.nan, z)


def saved(z, pitch_x=3.3, pitch_y=None, name="map.sdf"):
    Path(name).write_bytes(as_sdf(HeightMap(z, pitch_x, pitch_y or pitch_x)))
    return name


def bar(at, radius, angle_deg=25, slope=0.0):
    turned = (at - 40 - 20j) * np.exp(-1j * np.radians(angle_deg))
    return np.hypot(1, slope) * np.sqrt(radius**2 - turned.imag**2) - radius + slope * turned.real
