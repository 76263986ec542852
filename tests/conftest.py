import pytest

import metamerism as mm


@pytest.fixture(scope="session")
def pair():
    return mm.Mismatch("D65", "A")


@pytest.fixture(scope="session")
def coarse():
    """D65 to A at 10 nm, where even the exact body is small."""
    return mm.Mismatch(mm.ColourSystem("D65", wavelengths=range(380, 781, 10)), "A")
