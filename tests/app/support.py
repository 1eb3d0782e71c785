"""What the tests of the page share: a server of their own, a client without one, and an untidy workbook."""

import contextlib
import html
import io
import os
import re
import subprocess
import sys

import xlsxwriter

from cabalidad.app.server import create_app
from cabalidad.app.workspace import Workspace
from tests.support import ROOT, table_of

PORT, TOKEN = 8123, "the-token"


@contextlib.contextmanager
def running_server(folder, *options):
    """Starts `cabalidad app` on a free port, and yields its process and the first line that it prints."""
    words = [sys.executable, "-m", "cabalidad", "app", str(folder), "--no-browser", *options]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "report")}
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8", env=environment) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


class Visitor:
    """Uses the page without a browser or a socket. Each method gives the text of the page at which it arrives."""

    def __init__(self, folder):
        self.folder = folder
        self.client = create_app(Workspace(folder), PORT, TOKEN).test_client()
        self.base = {"base_url": f"http://127.0.0.1:{PORT}", "follow_redirects": True}
        self.get(f"/?token={TOKEN}")

    def get(self, address):
        return self._read(self.client.get(address, **self.base))

    def post(self, address, **fields):
        return self._read(self.client.post(address, data=fields, **self.base))

    def drop(self, name, content):
        return self.post("/files", files=(io.BytesIO(content), name))

    def settings(self):
        return (self.folder / "study.toml").read_bytes().decode()

    def _read(self, response):
        assert response.status_code == 200, response.text
        self.markup = response.text
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def untidy_workbook():
    """Ecuador's census and its deaths of 1974, as a yearbook would print them. The deaths do not say their year."""
    content = io.BytesIO()
    population, deaths = table_of("ecuador-1974", "population"), table_of("ecuador-1974", "deaths")
    sheets = {
        "Cuadro 1": ("Población por sexo y edad. Censo del 8 de junio de 1974", population, "population"),
        "Cuadro 2": ("Defunciones por sexo y edad", deaths[deaths["year"] == "1974"], "deaths"),
    }
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, (title, table, column) in sheets.items():
            counts = table.pivot(index="age", columns="sex", values=column).loc[table["age"].unique()].astype(int)
            sheet = book.add_worksheet(name)
            sheet.write("A1", title)
            sheet.write_row("A3", ["Grupos de edad", "Total", "Hombres", "Mujeres"])
            for row, (age, both) in enumerate([("Total", counts.sum()), *counts.iterrows()], start=3):
                label = age.replace("-", " a ").replace("+", " y más").replace("unknown", "Ignorada")
                sheet.write_row(row, 0, [label, both.sum(), both["male"], both["female"]])
            sheet.write(row + 2, 0, "Fuente: <script>oficina</script> de estadística.")
    return content.getvalue()
