import pytest

from tests.readers.made_weather import made_year


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("hybrid_mdao.schema.frames.cache_folder", lambda name: tmp_path / "cache" / name)


@pytest.fixture(scope="session")
def year():
    return made_year()
