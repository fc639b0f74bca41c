"""Matplotlib figures as SVG elements for a page, with their text left as text."""

import io
import threading
import warnings
from collections.abc import Callable, Sequence
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pmd.report.formats import printable

INK, GREY, RULE = "#1c2733", "#5b6875", "#e1e6eb"
BLUE, PALE, AMBER, ALARM = "#22649b", "#d3dde6", "#c96a12", "#9c2f1b"

WIDTH = 400
"""Points. The page scales a chart to fit its column."""

_STYLE = {
    "svg.fonttype": "none",  # The browser draws the text, in whatever script it is.
    "svg.hashsalt": "pmd",
    "text.parse_math": False,
    "font.family": "DejaVu Sans",  # Comes with Matplotlib. The page sets the font that is seen.
    "font.size": 9,
    "text.color": INK,
    "axes.labelcolor": GREY,
    "axes.edgecolor": PALE,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "savefig.transparent": True,
}
_style_lock = threading.Lock()  # Matplotlib's style is global.


class Canvas:
    """One set of axes, placed by its margins in points, and the tips of its marks."""

    def __init__(self, height: float, *, left: float, right: float, bottom: float) -> None:
        top = 8
        self.figure = Figure(figsize=(WIDTH / 72, height / 72))
        self.axes: Axes = self.figure.add_axes(
            (left / WIDTH, bottom / height, 1 - (left + right) / WIDTH, 1 - (bottom + top) / height)
        )
        self.tips: dict[str, str] = {}

    def explain(self, marks: Sequence[Artist], tips: Sequence[str]) -> None:
        """Show each tip when the pointer rests on its mark."""
        for mark, tip in zip(marks, tips, strict=True):
            key = f"mark-{len(self.tips)}"
            mark.set_gid(key)
            self.tips[key] = printable(tip)


def render(draw: Callable[[], Canvas]) -> Markup:
    """Draw in the report's style, whatever the user's own Matplotlib settings are."""
    document = io.BytesIO()
    with _style_lock, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        canvas = draw()
        canvas.figure.savefig(document, format="svg")
    return _inline(ElementTree.fromstring(document.getvalue()), canvas.tips)


def _inline(root: ElementTree.Element, tips: dict[str, str]) -> Markup:
    """Drop what belongs to a file of its own: namespaces, metadata, a fixed size, group names."""
    root.remove(root[0])
    root.attrib = {"viewBox": root.attrib["viewBox"]}
    for element in list(root.iter()):
        element.tag = _local(element.tag)
        element.attrib = {_local(name): value for name, value in element.attrib.items()}
        if element.tag == "g" and (tip := tips.get(element.attrib.pop("id", ""))):
            element.set("class", "mark")
            ElementTree.SubElement(element, "title").text = tip
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _local(name: str) -> str:
    return name.rpartition("}")[2]
