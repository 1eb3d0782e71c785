"""Makes docs/pages.png, the README's picture, from pages of a real report. Needs Poppler's pdftoppm.

python tools/pages.py [REPORT.pdf]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from pypdf import PdfReader

import cabalidad

ROOT = Path(__file__).resolve().parent.parent
CAPTIONS = (". Key figures", ". Growth balance, first variant", ". Main estimates of all methods")
"""The pages shown are the first that hold these."""
DPI, GAP = 66, 14


def picture(report: Path, scratch: Path) -> Image.Image:
    texts = [page.extract_text() for page in PdfReader(report).pages]
    pages = []
    for caption in CAPTIONS:
        number = str(next(at for at, text in enumerate(texts, start=1) if caption in text))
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
