"""Matplotlib's names. Import them from here, so that a foreign MPLBACKEND cannot stop the import.

Jupyter hands its own backend to every command that it starts, and matplotlib refuses to load if that
is not installed. Our figures need no backend.
"""

import os
import sys
from contextlib import suppress

if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", "")):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):  # a usable one still serves the user's own plots
        matplotlib.rcParams["backend"] = _backend

from matplotlib import rc_context, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.rcsetup import cycler

__all__ = [
    "Axes",
    "Figure",
    "Line2D",
    "Patch",
    "Rectangle",
    "RendererBase",
    "cycler",
    "findfont",
    "get_font",
    "rcParamsDefault",
    "rc_context",
]
