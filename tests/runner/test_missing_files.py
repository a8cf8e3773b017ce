from slowtrend.data.downloads.supply import Supply
from slowtrend.runner.missing_files import nothing_to_estimate


def test_each_missing_file_is_listed_once_with_its_address(tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_OFFLINE", "1")
    (tmp_path / "GDPCTPI.csv").touch()
    settings = {"dir": str(tmp_path), "cache": str(tmp_path / "cache"), "mirror": None}
    supply = Supply(settings | {"timeout": 1, "retries": 0})
    survey = ("meanGrowth.xlsx",)
    needs = {"First": [survey, ("GDPCTPI.csv",)], "Second": [survey, ("PCEPI.csv",)]}
    supply.obtain(needs["First"])
    message = nothing_to_estimate(needs, supply)
    assert message.count("meanGrowth.xlsx") == message.count("PCEPI.csv") == 1
    assert "GDPCTPI" not in message and "fredgraph.csv?id=PCEPI" in message
    assert "SLOWTREND_OFFLINE" in message and f"Save them in {tmp_path}," in message
    assert message.endswith("`slowtrend example`.")
