"""Moves an axis from one side, focuses a camera, and makes a measuring machine of a stage and a camera."""

from metrolab.instruments.approach import OneSidedApproach
from metrolab.instruments.autofocus import autofocus, focus_by_hand
from metrolab.instruments.vision_cmm import VisionCmm

__all__ = ["OneSidedApproach", "VisionCmm", "autofocus", "focus_by_hand"]
