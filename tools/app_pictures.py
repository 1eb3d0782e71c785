"""Makes docs/app.png and docs/app-es.png, the pictures of the page in the browser. Needs Chromium.

python -m tools.app_pictures
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.app.support import running_server, untidy_workbook
from tests.support import ROOT

PICTURES = {"en": "app.png", "es": "app-es.png"}
WINDOW = {"width": 1280, "height": 600}


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        Path(folder, "anuario.xlsx").write_bytes(untidy_workbook())
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(viewport=WINDOW)
        for lang, name in PICTURES.items():
            with running_server(folder, "--lang", lang) as (_process, address):
                page.goto(f"{address.replace('/?', '/reading?')}&file=anuario.xlsx&sheet=Cuadro+1")
                picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
                picture.quantize(256, dither=Image.Dither.NONE).save(ROOT / "docs" / name, optimize=True)


if __name__ == "__main__":
    main()
