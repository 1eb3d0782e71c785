"""Brings into the site the files outside docs/ that the manual links to. MkDocs loads this as a hook.

The pages link to one another as they lie in the repository, so that the links work on a code host. The site holds only
docs/, so every other file that is linked to gets a place under repository/, and the links are pointed there.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
RELATIVE_LINK = re.compile(r"(?<=\]\()[^:)#\s]+(?=[)#])")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root_pages = set(ROOT.glob("*.md"))
    linked = {
        (page.parent / link).resolve()
        for page in (*root_pages, *DOCS.rglob("*.md"))
        for link in RELATIVE_LINK.findall(page.read_text(encoding="utf-8"))
    }
    for path in sorted(root_pages | linked):
        if _is_in_repository(path) and not path.is_relative_to(DOCS):
            files.append(File.generated(config, _place_in_site(path), abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    def repointed(link: re.Match[str]) -> str:
        target = (Path(page.file.abs_src_path).parent / link[0]).resolve()
        if not _is_in_repository(target):
            return link[0]  # MkDocs reports it as broken
        return posixpath.relpath(_place_in_site(target), posixpath.dirname(page.file.src_uri) or ".")

    return RELATIVE_LINK.sub(repointed, markdown)


def _is_in_repository(path: Path) -> bool:
    return path.is_file() and path.is_relative_to(ROOT)


def _place_in_site(path: Path) -> str:
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    # A browser shows a .txt file, where it would download a template or a file without an ending.
    return f"repository/{path.relative_to(ROOT).as_posix()}{'' if path.suffix == '.md' else '.txt'}"
