import shutil

import pytest

from tests.app.serving import SITES, Client, serving


@pytest.fixture(scope="module")
def _served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outer") / "folder"
    folder.mkdir()
    with serving(folder) as address:
        yield folder, Client(address)


@pytest.fixture
def folder(_served):
    """Emptied of the last test's files."""
    for path in _served[0].iterdir():
        if not path.name.startswith(".riskroute"):
            shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    return _served[0]


@pytest.fixture
def app(_served, folder):
    """With a new, empty job."""
    _served[1].post("new")
    return _served[1]


@pytest.fixture
def job(app):
    """Four made-up sites, a base and a drone."""
    app.drop({"sites.csv": SITES})
    app.set("bases.0.at", [52, 5])
    assert app.set("drones.0.model", "mavic3e")["ready"]
    return app
