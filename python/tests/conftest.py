import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SCP_CACHE_DIR", str(tmp_path / "cache"))
