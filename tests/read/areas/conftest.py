import pytest

from riskroute import read_problem


@pytest.fixture
def covered(save):
    """Reads a table of WKT on a plane, or a file, for a Mavic 3E."""

    def read(source, **keywords):
        if isinstance(source, str):
            source, keywords = save(source), {"crs": "planar"} | keywords
        usual = {"cover": True, "drone": "mavic3e", "base": (0, 0)}
        return read_problem(source, **usual | keywords)

    return read
