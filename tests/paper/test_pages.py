"""The printed pages of the bundled examples."""

import pytest

from cabalidad.publishing.branding import branding_of
from cabalidad.publishing.printing import print_paper
from tests.paper.support import EXAMPLES, named_paper
from tests.publishing.pages import pages_of

SHORT = ("ecuador-1974", "costa-rica-1973", "costa-rica-1963", "nicaragua-1971")


@pytest.mark.parametrize("name", [*EXAMPLES, "simulated-7"])
def test_the_paper_is_short_and_its_pages_are_full(name):
    """Spanish is the longer language."""
    paper = named_paper(name)
    pages = pages_of(print_paper(paper.document, branding_of(paper.analysis.study), "es").pdf)
    assert pages.count <= (12 if name in SHORT else 16)
    assert list(pages.chapters.values())[:2] == [1, 2]
    assert pages.wide_gaps() == {}
    assert (pages.split_main_tables, pages.stranded_headings, pages.lone_colophon) == ({}, {}, False)
