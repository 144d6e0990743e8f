"""Draws docs/performance.svg from the rows of the table in docs/performance.md with a ratio."""
import math
import re
from html import escape
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
ROW = re.compile(r"^\| `\w+` \| (?P<name>[^|]+) \|.*\| (?P<ratio>[\d.]+)(?P<low> ↓)? \|$", re.M)
AXIS, STEP, PER_DOUBLING, LONGEST = 600, 20, 70, 2.5


def draw() -> None:
    rows = list(ROW.finditer((DOCS / "performance.md").read_text(encoding="utf-8")))
    height = (len(rows) + 2) * STEP
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="840" height="{height}" '
             'font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>',
             f'<text x="{AXIS - 8}" y="14" text-anchor="end">times worse than Valkey</text>',
             f'<text x="{AXIS + 8}" y="14">times better (log scale, cut at 5.7)</text>']
    for number, row in enumerate(rows, 1):
        gain = float(row["ratio"]) ** (-1 if row["low"] else 1)
        parts += _bar(row["name"].replace("`", ""), gain, number * STEP + 4)
    parts += [f'<path d="M{AXIS} 0V{height}" stroke="black"/>', "</svg>\n"]
    (DOCS / "performance.svg").write_text("\n".join(parts), encoding="utf-8")


def _bar(name: str, gain: float, top: int) -> list[str]:
    length = round(min(LONGEST, abs(math.log2(gain))) * PER_DOUBLING)
    left, colour = (AXIS, "#2b7a9b") if gain >= 1 else (AXIS - length, "#c8553d")
    return [f'<text x="8" y="{top + 12}">{escape(name)}</text>',
            f'<rect x="{left}" y="{top}" width="{length}" height="15" fill="{colour}"/>',
            f'<text x="{left + length + 6}" y="{top + 12}">{max(gain, 1 / gain):.2f}</text>']
