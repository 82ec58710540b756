from pathlib import Path

import pandas as pd

from hybrid_mdao.results.result import Result, load_result, write_result


def test_text_is_no_formula_in_csv_and_comes_back_unchanged():
    table = pd.DataFrame({"=name": ["=1+1", "@a", "'-b", "plain"], "value": [-1.5, 2, 3, 4]})
    files = {"layout.geojson": "{}\n"}
    write_result(Result("sizing", "evaluated", "", {}, {}, {}, {}, tables={"t": table}, files=files), Path())
    assert Path("t.csv").read_text().split() == ["'=name,value", "'=1+1,-1.5", "'@a,2", "''-b,3", "plain,4"]
    loaded = load_result(".")
    assert loaded.tables["t"].to_dict() == table.to_dict()
    assert loaded.files == files
