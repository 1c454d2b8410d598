import pytest

from tests.browser import CHROMIUM, chromium


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("the page is tested in Chromium, which is not on the PATH")
    with chromium() as started:
        yield started
