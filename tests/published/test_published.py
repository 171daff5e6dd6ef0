import pytest

from tests.published.page import PAGE, SECTIONS, page_text


@pytest.mark.parametrize("title", SECTIONS)
def test_every_figure_agrees_and_every_erratum_is_real(title):
    figures = list(SECTIONS[title]())
    assert figures
    assert [figure for figure in figures if figure.agrees == bool(figure.erratum)] == []


def test_the_validation_page_is_current():
    assert PAGE.read_text("utf-8") == page_text(), "Run: python -m tests.published.page"
