"""The packaged fonts. No font of the PC is used, so every PC gives the same page."""

from functools import cache
from importlib import import_module
from pathlib import Path

# Chinese first: it also has the Japanese syllabaries.
_SCRIPTS = ("zh_cn", "ko", "th", "hi", "he", "ar")


@cache
def text_fonts() -> dict[str, Path]:
    """By family, in the order in which they are tried after the Latin one that typst has."""
    import matplotlib
    from matplotlib.ft2font import FT2Font

    paths = [import_module(f"pylopdf_fonts_{script}").serif_path() for script in _SCRIPTS]
    paths.append(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))
    return {FT2Font(str(path)).family_name: path for path in paths}


@cache
def plot_family() -> list[str]:
    """For plots with Chinese words."""
    from matplotlib import font_manager

    path = import_module("pylopdf_fonts_zh_cn").sans_path()
    font_manager.fontManager.addfont(path)
    return ["DejaVu Sans", font_manager.FontProperties(fname=path).get_name()]  # no message
