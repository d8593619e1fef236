"""A fibre test set: a microscope with hidden errors, its artefacts, and a pair of hands."""

import cmath
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from metrolab.extend import InputError, Message, Prompt
from metrolab.extend.benches import Bench, Mechanics, Simulation
from metrolab.extend.pictures import Pixels, png
from metrolab_sim.benches import fibre_artefacts as artefacts
from metrolab_sim.benches.fibre_simulation import FibreSimulation
from metrolab_sim.benches.saving import SaveFolder

_FIELD = 1.35  # diameters
_BLUR_FOR_EACH_UM = 0.12  # of defocus
_CORNERS = {1: 0, 2: -1 - 1j, 3: 1 - 1j, 4: 1 + 1j, 5: -1 + 1j}


@dataclass(frozen=True)
class View:
    artefact: artefacts.Fibre | artefacts.Chrome
    # Its centre in the field, and its turn.
    at: complex
    turn: complex
    defocus_um: float = 0.0


class FibreBench(Bench[View]):
    simulation_type: ClassVar[type[Simulation]] = FibreSimulation
    simulation: FibreSimulation

    def set_up(self) -> None:
        job, simulation = self.job, self.simulation
        self.saves = SaveFolder()
        self._nominal: float = job.settings.nominal_diameter
        if job.settings.pixel is None:
            raise InputError(Message("sim.needs_pixel", "a simulated test set needs `settings.pixel`."))
        self._pixel: float = job.settings.pixel
        width = height = round(_FIELD * self._nominal / self._pixel)
        # It is still the camera that was calibrated, whatever fibre is measured today.
        calibration = getattr(job, "calibration", None)
        if calibration is not None and calibration.picture_sizes:
            width, height = map(int, calibration.picture_sizes[0].split("x"))
        camera = simulation.camera.model_copy(
            update={"width": simulation.camera.width or width, "height": simulation.camera.height or height}
        )
        self.simulation = simulation.model_copy(update={"camera": camera})

        # The test set comes first, so that one seed gives the same one to every job.
        random = self.random
        stated = simulation.test_set
        drawn = (
            random.gauss(1, 0.004),
            random.gauss(1, 0.004),
            random.gauss(0.4, 0.1),
            cmath.rect(0.05, random.uniform(0, 7)),
        )
        self.scale_x, self.scale_y = stated.scale_x or drawn[0], stated.scale_y or drawn[1]
        self.offset = drawn[2] if stated.offset is None else stated.offset
        self.concentricity_bias = (
            drawn[3] if stated.concentricity_bias is None else complex(*stated.concentricity_bias)
        )
        self.noise = np.random.default_rng(random.getrandbits(64))
        self.fibre_under_test, self.mask_under_test_span = (
            self._fibre_under_test(),
            self._nominal + random.uniform(-1, 1),
        )
        self.truth["test_fibre_diameter"] = self.fibre_under_test.diameter
        self._artefacts = self._lay_out()

        mechanics = Mechanics(1.0, 5e-5, 1e-4, 0.0, ringing_s=0.04)
        self.axes = self.add_stage(mechanics=mechanics)
        self._mounted, self._focus_at = View(self.fibre_under_test, 0j, 1 + 0j), 0.0
        assert camera.width is not None and camera.height is not None
        down, along = np.mgrid[: camera.height, : camera.width].astype(float)
        pixels = along - along.mean() + 1j * (down - down.mean())
        sights = self._pixel * (self.scale_x * pixels.real + 1j * self.scale_y * pixels.imag)
        # Astigmatism along the diagonals: the one that two scale factors cannot take out.
        sights += stated.non_circularity_bias / 200 * 1j * sights.conj()
        self._sights = sights * (1 + stated.distortion / 100 * np.abs(pixels / pixels[0, 0]) ** 2)
        self._light = camera.gain * (1 + camera.uneven_light / 100 * pixels.real / camera.width)

    def _fibre_under_test(self) -> artefacts.Fibre:
        random, stated = self.random, self.simulation.fibre
        chips = [
            (random.uniform(0, 2) + 2.1 * n, math.tau * stated.chips / 300, random.uniform(1, 2.5))
            for n in range(3)
        ]
        core = cmath.rect(stated.concentricity, random.uniform(0, math.tau))
        diameter = self._nominal + random.uniform(-0.7, 0.7)
        return artefacts.Fibre(
            stated.diameter or diameter,
            stated.non_circularity,
            core,
            stated.core,
            chips if stated.chips else (),
        )

    def _lay_out(self) -> dict[str, artefacts.Fibre | artefacts.Chrome]:
        standards, operational, under_test = (
            self.job.standards,
            self.job.settings.operational,
            self.fibre_under_test,
        )
        span = self.true_value(self.mask_under_test_span, operational.test_mask)
        pattern = self.job.settings.pattern or (standards.mask.pattern if standards.mask else "annulus")
        laid: dict[str, artefacts.Fibre | artefacts.Chrome] = {
            "test_fibre": replace(
                under_test, diameter=self.true_value(under_test.diameter, operational.test_fibre)
            ),
            "concentricity": replace(under_test, diameter=self._nominal, chips=(), core="single-mode"),
            "test_mask": artefacts.mask(pattern, span, span, 5),
        }
        for part, mask in (("mask", standards.mask), ("check", standards.working_mask)):
            if mask is not None:
                off = self.true_value(0, mask.uncertainty, mask.transfer)
                laid[part] = artefacts.mask(
                    mask.pattern, mask.span_x + off, mask.span_y + off, mask.intervals or 5
                )
        for part, fibre in (("fibre", standards.fibre), ("check", standards.working_fibre)):
            if fibre is not None:
                laid[part] = artefacts.Fibre(
                    self.true_value(fibre.diameter, fibre.uncertainty, fibre.transfer),
                    fibre.non_circularity,
                    0.2j,
                )
        round_one = standards.round
        if round_one is not None and round_one.pattern == "annulus":
            oval = (round_one.non_circularity or 0) / 200
            laid["non_circularity"] = artefacts.mask(
                "annulus", round_one.diameter * (1 + oval), round_one.diameter * (1 - oval), 1
            )
        else:
            laid["non_circularity"] = artefacts.Fibre(
                self._nominal, (round_one and round_one.non_circularity) or 0.2, 0.2j
            )
        if (small := standards.linearity) is not None and small.size is not None:
            laid["linearity"] = artefacts.Chrome("dots", [0], [0], small.size)
        elif small is not None:
            xs, ys = (
                np.cumsum([0, *intervals]) - sum(intervals) / 2
                for intervals in (small.intervals_x, small.intervals_y)
            )
            laid["linearity"] = artefacts.Chrome(small.pattern, xs.tolist(), ys.tolist(), 0.3 * small.feature)
        return laid

    def state(self) -> dict[str, object]:
        """Nothing is kept, since each mounting is focused anew."""
        return {}

    def view(self) -> View:
        return replace(self._mounted, defocus_um=1000 * (self.axes[2].position() - self._focus_at))

    def picture(self, view: View) -> Pixels:
        camera = self.simulation.camera
        blur = math.hypot(
            self._pixel * math.sqrt(camera.blur**2 + 1 / 12), _BLUR_FOR_EACH_UM * view.defocus_um
        )
        levels = view.artefact.levels(
            (self._sights - view.at) / view.turn, blur, self.offset, self.concentricity_bias / view.turn
        )
        return self.as_pixels(levels * self._light, camera.noise)

    def answer(self, prompt: Prompt) -> str:
        if prompt.topic == "focus":
            # One turn of the knob, a look at the figure, and done.
            done = abs(self.view().defocus_um) < 0.5
            self._focus_by_eye()
            return "yes" if done else "no"
        if prompt.topic == "file":
            return str(self._save())
        return super().answer(prompt)

    def _focus_by_eye(self) -> None:
        self._focus_at = self.axes[2].position() + self.random.uniform(-4e-4, 4e-4)

    def _save(self) -> Path:
        self._focus_by_eye()
        return self.saves.save(".png", png(self.picture(self.view())))

    def act(self, prompt: Prompt) -> None:
        if prompt.topic == "save":
            self._save()
        if prompt.topic != "mount":
            return
        random, about, artefact = self.random, prompt.about, self._artefacts[prompt.about["part"]]
        askew = random.uniform(-3, 3) if self.simulation.mask.askew is None else self.simulation.mask.askew
        turned = (about["position"] or 0) + random.uniform(-3, 3) if about["position"] is not None else askew
        at = 0.3 * self._nominal * _CORNERS[about["place"] or 1] + complex(
            random.uniform(-1, 1), random.uniform(-1, 1)
        )
        self._mounted = View(artefact, at, cmath.rect(1, math.radians(turned)))
        self._focus_at = (
            self.axes[2].position() + random.choice((-1, 1)) * self.simulation.camera.defocus / 1000
        )
        self.clock.sleep(30)
