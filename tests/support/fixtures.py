"""Fixtures for every test."""

import pytest

from tests.support.calc import Calc, why_missing


@pytest.fixture(scope="session")
def calc():
    """Real LibreOffice with pshxl installed, shared by the whole run: see `tests.support.calc`. Close what you open."""
    if reason := why_missing():
        pytest.skip(reason)
    with Calc() as running:
        yield running
