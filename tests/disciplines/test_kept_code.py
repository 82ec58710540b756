"""Compiled code from the disk must be the code that was asked for."""

from pathlib import Path

import jax
import numpy as np
import pytest

from hybrid_mdao.common import kept_code, runtime
from hybrid_mdao.common.kept_code import KeptFunction, own_name
from hybrid_mdao.disciplines.operation.aged_plans import Stage
from hybrid_mdao.disciplines.operation.dispatch import battery_size

VALUES = np.arange(3.0)


class UsersOwn:
    pass


@pytest.fixture
def power(monkeypatch):
    """Makes what a new process would make for a power of its argument. `power.traces` counts the tracing."""
    monkeypatch.setenv("HYBRID_MDAO_CACHE", str(Path("cache").absolute()))
    monkeypatch.setattr(runtime, "_cache_is_wanted", True)

    def make(exponent, identity=None):
        def function(values):
            make.traces += 1
            return {"raised": values**exponent}

        return KeptFunction(function, identity or ("power", exponent))

    make.traces = 0
    return make


def test_a_second_process_traces_nothing(power):
    for _ in range(2):
        assert power(2).result_shapes(VALUES) == {"raised": (3,)}
        assert power(2)(VALUES)["raised"].tolist() == [0, 1, 4]
    assert power.traces == 2


def test_other_settings_shapes_and_types_get_code_of_their_own(power):
    for exponent in (2, 3):
        for values in (VALUES, np.ones((2, 2)), np.arange(3)):
            raised = power(exponent)(values)["raised"]
            np.testing.assert_array_equal(raised, values**exponent, strict=True)


@pytest.mark.parametrize(
    ("setting", "is_kept"), [(Stage(0, 1, (0,), 1), True), (UsersOwn(), False), (len, True)]
)
def test_only_the_known_code_is_kept(power, setting, is_kept):
    power(2, ("power", setting))(VALUES)
    assert any(Path("cache").rglob("*.code")) == is_kept


def test_a_users_function_has_no_name_to_be_kept_under():
    assert own_name(battery_size) == "hybrid_mdao.disciplines.operation.dispatch.battery_size"
    assert own_name(jax.jit(lambda x: x)) is None


def test_nothing_is_kept_once_the_source_on_disk_is_newer_than_the_process(power, monkeypatch):
    power(3)(VALUES)
    monkeypatch.setattr(kept_code, "IMPORTED_AT", 0.0)
    assert power(2)(VALUES)["raised"].tolist() == [0, 1, 4]
    assert len(list(Path("cache").rglob("*.code"))) == 1


@pytest.mark.parametrize("harm", [Path.unlink, lambda file: file.write_bytes(file.read_bytes()[:-9])])
def test_lost_or_damaged_code_is_made_again(power, harm):
    power(2)(VALUES)
    harm(*Path("cache").rglob("*.code"))
    for _ in range(2):
        assert power(2)(VALUES)["raised"].tolist() == [0, 1, 4]
    assert power.traces == 2
