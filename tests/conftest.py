import matplotlib
import pytest
from hypothesis import settings

import sav_plugins

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="module")
def registered():
    sav_plugins.register()
    yield
    sav_plugins.unregister()
