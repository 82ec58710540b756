"""What must hold of every stored run."""

import pandas as pd

import hybrid_mdao as hm


def assert_loads_whole(folder, stored, result_format=1):
    """`stored` is the content of the folder's result.json. Returns the loaded result."""
    stored = dict(stored)
    assert stored.pop("format") == result_format
    result = hm.load_result(folder)
    for name in stored.pop("tables"):
        pd.testing.assert_frame_equal(result.tables[name], pd.read_csv(folder / f"{name}.csv"))
    for name in stored.pop("files"):
        assert result.files[name] == (folder / name).read_text(encoding="utf-8")
    assert {key: getattr(result, key) for key in stored} == stored
    return result
