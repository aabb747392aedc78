import pytest

pytest.register_assert_rewrite("manual", "support")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder outside the checkout."""
    monkeypatch.chdir(tmp_path)
