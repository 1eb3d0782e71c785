import pytest

from cabalidad.common.errors import UsageError
from cabalidad.reading.settings import parse_settings
from tests.publishing.support import page_of, stable_study, text_of
from tests.support import analysis_of


def page_with(setting, name, content):
    study = stable_study(0.7, f'title = "Ours"\n[report]\n{setting} = "{name}"', {name: content} if content else {})
    return page_of(analysis_of(study, "preston_1978"))


def test_a_template_may_extend_the_bundled_one():
    template = b'{% extends "report.html.j2" %}{% block preface %}<p>Preface to {{ title }}.</p>{% endblock %}'
    text = text_of(page_with("template", "page.j2", template))
    assert text.index("Contents") < text.index("Preface to Ours.") < text.index("Censuses and vital registers")


def test_a_template_cannot_drop_the_policy_that_stops_fetching():
    assert "default-src 'none'" in page_with("template", "page.j2", b"{{ chapters }}")[:250]


@pytest.mark.parametrize(
    "template",
    [
        b"{{ title.__class__.__mro__ }}",
        b'{% include "../pyproject.toml" %}',
        b"{{ document }}",
        b"{% block %}",
        b'<meta http-equiv="refresh" content="0; url=other.html">',
    ],
)
def test_a_template_that_reaches_outside_or_is_broken_is_refused(template):
    with pytest.raises(UsageError, match=r"page\.j2"):
        page_with("template", "page.j2", template)


@pytest.mark.parametrize("name", ["logo.png", "logo.svg"])
def test_a_logo_that_is_no_image_is_refused(name):
    with pytest.raises(UsageError, match="not a readable PNG"):
        page_with("logo", name, b"not an image")


def test_a_missing_attachment_is_named():
    with pytest.raises(UsageError, match=r"ours\.css"):
        page_with("css", "ours.css", None)


@pytest.mark.parametrize("name", ["../logo.png", "/logo.png", r"C:\logo.png", r"art\..\..\logo.png"])
def test_an_attachment_must_be_inside_the_study(name):
    with pytest.raises(UsageError, match="inside the study"):
        parse_settings(f"[report]\nlogo = '{name}'".encode())


def test_a_windows_path_inside_the_study_is_understood():
    assert parse_settings(rb"report.logo = '.\art\logo.png'").report.logo == "art/logo.png"
