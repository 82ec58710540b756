from pathlib import Path

import pandas as pd
import pytest

import hybrid_mdao as hm
from hybrid_mdao.results.folder import (
    claimed,
    default_folder,
    read_checkpoint,
    require_same_inputs,
    write_checkpoint,
)
from hybrid_mdao.results.result import write_table
from hybrid_mdao.studies import runner
from hybrid_mdao.studies.provenance import fingerprint


@pytest.mark.parametrize(
    ("key", "value"), [("solar.tracking", {}), ("wind.mean_speed", {"speed": 7, "height": 100})]
)
def test_a_resume_refuses_a_block_that_was_absent(key, value):
    write_checkpoint(Path(), fingerprint(hm.load_case("sizing")), 0)
    require_same_inputs(
        Path(), read_checkpoint(Path()), fingerprint(hm.load_case("sizing", {"optimize.time_limit": 5}))
    )
    with pytest.raises(hm.InputError, match=f"{key} was None, now set"):
        require_same_inputs(
            Path(), read_checkpoint(Path()), fingerprint(hm.load_case("sizing", {key: value}))
        )


def test_replacing_an_evaluation_spares_a_search():
    search, evaluation = Path("a-results"), Path("a-results-2")
    search.mkdir()
    write_checkpoint(search, {}, 0)
    assert default_folder("a", latest=True, checkpointed=False) == evaluation
    evaluation.mkdir()
    assert default_folder("a", latest=True, checkpointed=False) == evaluation
    assert default_folder("a", latest=True, checkpointed=True) == search


def test_no_command_replaces_its_own_case_file():
    case = Path("case.yaml")
    case.write_text(text := (Path(hm.__file__).parent / "examples/wave-array.yaml").read_text())
    for command in (
        lambda: hm.sweep(case, {"design.n_devices": [2]}, ".", optimize=False, overwrite=True),
        lambda: hm.compare(case, ["genetic"], 1, ".", overwrite=True),
        lambda: runner.write_n2(hm.load_case(case), case),
    ):
        with pytest.raises(hm.InputError, match=r"case\.yaml"):
            command()
    assert case.read_text() == text


def test_a_map_in_the_folder_is_not_replaced_unasked():
    Path("layout.geojson").touch()
    with pytest.raises(hm.InputError, match=r"holds layout\.geojson"), claimed(Path(), False, False, []):
        pass


def test_a_driver_that_refuses_the_case_leaves_no_folder():
    with pytest.raises(hm.InputError, match="cells"):
        hm.run(hm.load_case("wave-array", {"optimize.cell_size": 30}), "out")
    assert not Path("out").exists()


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt, hm.RunError])
def test_overwriting_keeps_the_old_run_until_the_new_one_has_something(error):
    Path("result.json").write_text("old")
    with pytest.raises(error), claimed(Path(), False, True, []):
        Path("case.yaml").write_text("new")
        raise error
    assert Path("result.json").read_text() == "old"
    assert not Path("case.yaml").exists()


@pytest.mark.usefixtures("blank_pictures")
def test_a_file_that_is_open_on_windows_leaves_the_earlier_run_whole(monkeypatch):
    hm.evaluate("wave-array", "out")
    before, move = {file.name: file.read_bytes() for file in Path("out").iterdir()}, Path.replace

    def move_unless_open(file, target):
        if file.name == "layout.csv":
            raise PermissionError(13, "in use by another process")
        return move(file, target)

    monkeypatch.setattr(Path, "replace", move_unless_open)
    with pytest.raises(hm.InputError, match=r"layout\.csv cannot be replaced.*Excel"):
        hm.evaluate("wave-array", "out", overwrite=True)
    assert {file.name: file.read_bytes() for file in Path("out").iterdir()} == before


def test_tables_have_no_blank_rows_on_windows(monkeypatch):
    monkeypatch.setattr("os.linesep", "\r\n")
    write_table(pd.DataFrame({"a": [1, 2]}), Path("table.csv"))
    assert Path("table.csv").read_bytes() == b"a\n1\n2\n"
