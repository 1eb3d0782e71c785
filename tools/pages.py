"""Makes docs/pages.png, the README's picture, from pages of a real report. Needs Poppler's pdftoppm.

python tools/pages.py [REPORT.pdf]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

import cabalidad

ROOT = Path(__file__).resolve().parent.parent
PAGES = ("1", "2", "3")
DPI, GAP = 66, 14


def picture(report: Path, scratch: Path) -> Image.Image:
    pages = []
    for number in PAGES:
        command = ["pdftoppm", "-png", "-singlefile", "-r", str(2 * DPI), "-f", number, "-l", number]
        subprocess.run([*command, report, scratch / number], check=True)
        with Image.open(scratch / f"{number}.png") as page:
            pages.append(ImageOps.expand(page.reduce(2), 1, "#b9c1cc"))
    width, height = pages[0].size
    sheet = Image.new("RGB", (len(pages) * (width + GAP) + GAP, height + 2 * GAP), "#e9edf2")
    for at, page in enumerate(pages):
        sheet.paste(page, (GAP + at * (width + GAP), GAP))
    return sheet.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        study = ROOT / "inputs" / "ecuador-1974"
        report = Path(sys.argv[1]) if sys.argv[1:] else cabalidad.report(study, Path(folder, "report"), lang="en")
        picture(report, Path(folder)).save(ROOT / "docs" / "pages.png", optimize=True)
