"""How sharp a picture is."""

import cv2
import numpy as np

from metrolab.analysis.vision.edges import Image


def sharpness(image: Image) -> float:
    """The mean square slope of the grey level, whatever the brightness. It falls as the blur widens."""
    smooth = cv2.GaussianBlur(image, (0, 0), 1.0)
    slopes = [cv2.Sobel(smooth, cv2.CV_32F, 1 - order, order) for order in (0, 1)]
    return 100 * float(np.mean(slopes[0] ** 2 + slopes[1] ** 2)) / max(float(np.mean(smooth)) ** 2, 1e-12)
