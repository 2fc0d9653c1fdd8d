"""matplotlib's own font, cut down once to the letters that figures mostly need.

Each PDF embeds its letters, and to cut those from the whole font takes longer than to draw it. The
whole font stays as the fallback for any other letter.
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import matplotlib
from fontTools import subset
from matplotlib.font_manager import fontManager

WHOLE, CUT = "DejaVu Sans", "DejaVu Sans, cut down"
LETTERS = "20-7E, A0-FF, 391-3C9, 2013-2026, 2070-2089, 2212"  # Latin, Greek, scripts and signs
SOURCE = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")


def cut_font() -> Path:
    """In matplotlib's cache. It keeps its kerning, but not the tables that are slow to read."""
    path = Path(matplotlib.get_cachedir(), f"predprey-sans-{matplotlib.__version__}.ttf")
    if not path.exists():
        options = subset.Options(legacy_kern=True, notdef_outline=True, glyph_names=True)
        options.drop_tables += ["GPOS", "GSUB", "GDEF", "MATH", "FFTM"]
        options.name_IDs = ["*"]  # with its licence
        font, cutter = subset.load_font(SOURCE, options), subset.Subsetter(options)
        cutter.populate(unicodes=subset.parse_unicodes(LETTERS))
        cutter.subset(font)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            font.save(file)
        os.replace(file.name, path)
    return path


def register() -> None:
    """As a family of its own, whose bold and slanted faces are the whole font's."""
    ours = (face for face in fontManager.ttflist if Path(face.fname).parent == SOURCE.parent)
    for face in [face for face in ours if face.name == WHOLE]:
        file = cut_font() if Path(face.fname) == SOURCE else face.fname
        fontManager.ttflist.append(replace(face, name=CUT, fname=str(file)))
