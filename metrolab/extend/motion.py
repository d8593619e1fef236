"""Moves and focuses, in the ways that several methods need."""

from metrolab.instruments.approach import OneSidedApproach
from metrolab.instruments.autofocus import autofocus, focus_by_hand
from metrolab.instruments.travel import Span
from metrolab.instruments.vision_cmm import VisionCmm

__all__ = ["OneSidedApproach", "Span", "VisionCmm", "autofocus", "focus_by_hand"]
