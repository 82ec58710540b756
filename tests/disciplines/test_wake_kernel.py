"""The compiled kernel against the JAX engine, which defines every model."""

import shutil
from functools import cache
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from hybrid_mdao.disciplines.wind.fleet import Fleet
from hybrid_mdao.disciplines.wind.turbine import CubicPower, ThrustFromPower, Turbine, tabulated
from hybrid_mdao.disciplines.wind.wakes.catalog import WAKE_MODELS
from hybrid_mdao.disciplines.wind.wakes.engine import Inflow, farm_power, turbine_speeds
from hybrid_mdao.disciplines.wind.wakes.gaussian import IEA37, Bastankhah2014, Bastankhah2016
from hybrid_mdao.disciplines.wind.wakes.kernel import bridge, machine_code, xla_call
from hybrid_mdao.disciplines.wind.wakes.kernel.code import Code
from hybrid_mdao.disciplines.wind.wakes.kernel.formula import UnsupportedError
from hybrid_mdao.disciplines.wind.wakes.model import Wake
from hybrid_mdao.disciplines.wind.wakes.probe import added_power

SPEEDS, POWER = np.array([3.0, 6, 9, 12, 25]), np.array([0, 0.7, 2.4, 3.3, 3.3])
THRUST = np.array([1.1, 0.85, 0.7, 0.4, 0.05])
FIRST = Turbine(130.0, 110.0, tabulated(SPEEDS, POWER), tabulated(SPEEDS, THRUST))
CUBIC = CubicPower(2.0, 3.0, 11.0, 25.0)
SECOND = Turbine(90.0, 70.0, CUBIC, ThrustFromPower(CUBIC, 90.0))
COUNT, DIRECTIONS = 14, 10
X, Y = np.array([0.0, 420, 900, 1250, 610]), np.array([0.0, 35, -60, 48, 300])
WEST = Inflow(np.array([268.0, 275]), np.array([5.0, 7, 10]))


@cache
def in_engine(model):
    """The JAX engine solves every subclass."""
    return type("Subclass", (type(model),), {})(**vars(model))


def uses_kernel(model, fleet, inflow):
    return "ffi_call" in str(jax.make_jaxpr(lambda: farm_power.__wrapped__(model, fleet, inflow))())


def random_farm(seed, speeds):
    """Its real numbers; then which slots are in use, of which type, and the farm's own."""
    rng, table = np.random.default_rng(seed), (DIRECTIONS, speeds)
    x, y = rng.uniform(0, rng.choice([600, 2000, 6000, 20_000]), (2, COUNT))
    directions = rng.uniform(0, 360) + rng.uniform(0, rng.choice([2, 360]), DIRECTIONS)
    inflow = Inflow(
        directions, rng.uniform(2, 27, table), rng.uniform(0.02, 0.3, table), 0.15, rng.uniform(1, 2)
    )
    numbers = x, y, FIRST, SECOND, rng.uniform(0.8, 1.2, (DIRECTIONS, COUNT)), inflow
    numbers = jax.tree.map(np.asarray, numbers)
    return numbers, (rng.random(COUNT) < 0.8, rng.integers(2, size=COUNT), rng.random(COUNT) < 0.8)


def fleet_of(numbers, slots):
    (x, y, first, second, speed_up, inflow), (in_use, types, own) = numbers, slots
    return Fleet(x, y, first, in_use, (second,), types, own, speed_up), inflow


def energy(numbers, slots, model):
    power = farm_power(model, *fleet_of(numbers, slots))
    return (power * np.linspace(1, 2, power.size).reshape(power.shape)).sum()


with_gradient = jax.jit(jax.value_and_grad(energy), static_argnums=2)


def stepped(numbers, steps, size):
    return jax.tree.map(lambda number, step: number + size * step, numbers, steps)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "speeds"),
    [("bastankhah2014", 11), ("bastankhah2016", 1), ("eddy_viscosity", 3), ("jensen3d", 2), ("turbopark", 1)],
)
def test_energy_matches_the_engine_and_every_gradient_matches_differences(name, speeds):
    """These models have every kind of sum, and the speeds every kind of lanes."""
    model, defined = WAKE_MODELS[name](), jax.jit(energy, static_argnums=2)
    for seed in range(40):
        farm = random_farm(seed, speeds)
        found = float(with_gradient(*farm, model)[0])
        assert found == pytest.approx(float(defined(*farm, in_engine(model))), rel=1e-8)
    numbers, slots = random_farm(1, speeds)
    (leaves, structure), rng = jax.tree.flatten_with_path(numbers), np.random.default_rng(0)
    gradients = jax.tree.leaves(with_gradient(numbers, slots, model)[1])
    for (path, leaf), gradient in zip(leaves, gradients, strict=True):
        if jax.tree_util.keystr(path).endswith(("first", "inner")):
            continue  # These only find a speed's place in a curve.
        step = 1e-7 * np.abs(leaf).max() * rng.normal(size=np.shape(leaf))
        steps = structure.unflatten(step if other == path else 0.0 for other, _ in leaves)
        up, down = (with_gradient(stepped(numbers, steps, sign), slots, model)[0] for sign in (1, -1))
        assert np.vdot(gradient, step) == pytest.approx(float(up - down) / 2, rel=1e-5, abs=1e-11), path


@pytest.mark.parametrize("name", WAKE_MODELS)
def test_every_built_in_model_has_a_kernel(name):
    """A later JAX could write a formula with operations that the kernel lacks. That would only cost time."""
    assert uses_kernel(WAKE_MODELS[name](), Fleet(X, Y, FIRST), WEST)


@pytest.mark.parametrize("name", WAKE_MODELS)
def test_outside_its_cone_a_wake_takes_less_than_the_stated_share_and_adds_no_turbulence(name):
    bound = {"turbopark": 3.5e-9, "jensen": 0, "jensen3d": 0, "eddy_viscosity": 7e-7}.get(name, 2.5e-9)
    model, rng, size = WAKE_MODELS[name](), np.random.default_rng(0), (20_000, 1)

    @jax.jit
    def on_the_edge(downwind, thrust, inflow, turbulence, receiver):
        wake = Wake(downwind, 0.0, 0.0, 100.0, 80.0, thrust, inflow, turbulence, 1.0, turbulence, receiver)
        radius, opening, length = model._cone(wake)
        wake = wake._replace(crosswind=jnp.where(downwind < length, radius + opening * downwind + 1e-9, 0.0))
        added = model.added_turbulence(wake)
        return model.deficit(wake), 0.0 if added is None else added

    ranges = (0, 1.2), (0.2, 1), (0.01, 0.6), (50, 200)
    deficit, added = on_the_edge(
        10 ** rng.uniform(0, 5, size), *(rng.uniform(*ends, size) for ends in ranges)
    )
    assert bound / 100 <= deficit.max() <= bound
    assert np.max(added) == 0


def test_forward_mode_batches_and_second_derivatives_agree_with_the_adjoint():
    def power(y):
        return farm_power(IEA37(), Fleet(X, y, FIRST), WEST).sum()

    step = 1e-3 * np.cos(np.arange(len(Y)))
    gradients = jax.jit(jax.vmap(jax.grad(power)))(np.stack([Y, Y + step, Y - step]))
    assert np.abs(gradients[0]).max() > 1e-3
    np.testing.assert_allclose(jax.jit(jax.jacfwd(power))(Y), gradients[0], atol=1e-7)
    change = jax.jit(lambda: jax.jvp(jax.grad(power), (Y,), (step,))[1])()
    np.testing.assert_allclose(change, (gradients[1] - gradients[2]) / 2, rtol=1e-5)


def test_the_power_that_a_turbine_would_add_matches_the_engine():
    fleet, inflow = fleet_of(*random_farm(1, 3))
    fleet = fleet._replace(
        relative_frequency=np.linspace(0.5, 2, 3 * DIRECTIONS * COUNT).reshape(-1, 3, COUNT)
    )
    places = fleet._replace(x=fleet.y, y=fleet.x, in_use=None, own=None)
    found, defined = (
        added_power(each, fleet, places, inflow) for each in (Bastankhah2014(), in_engine(Bastankhah2014()))
    )
    assert defined.min() < 0 < defined.max()
    np.testing.assert_allclose(found, defined, rtol=0, atol=1e-6)


def test_a_turbine_at_no_position_leaves_the_others_alone():
    fleet, lost = Fleet(X, Y, FIRST), np.arange(len(X)) == 2
    absent = turbine_speeds(Bastankhah2014(), fleet._replace(y=np.where(lost, 1e7, Y)), WEST)
    for nowhere in (np.nan, np.inf):
        found = turbine_speeds(Bastankhah2014(), fleet._replace(x=np.where(lost, nowhere, X)), WEST)
        np.testing.assert_allclose(found, absent, rtol=1e-13)


def test_the_engine_serves_what_the_kernel_does_not_know():
    own_thrust = FIRST._replace(thrust=jax.tree_util.Partial(jnp.interp, xp=SPEEDS, fp=THRUST))
    assert not uses_kernel(Bastankhah2014(), Fleet(X, Y, own_thrust), WEST)
    assert not uses_kernel(in_engine(Bastankhah2014()), Fleet(X, Y, FIRST), WEST)
    assert not uses_kernel(Bastankhah2016(n_rotor_points=100), Fleet(X, Y, FIRST), WEST)


@pytest.mark.parametrize(
    "change",
    [
        ("XLA_FFI_API_MAJOR 0", "XLA_FFI_API_MAJOR 1"),
        ("XLA_FFI_Args args;", "void* added; XLA_FFI_Args args;"),
        ("int64_t* dims;", "int32_t* dims;"),
        None,
    ],
)
def test_the_engine_serves_a_jaxlib_with_another_interface(change, tmp_path, monkeypatch):
    header = Path(shutil.copytree(Path(jax.ffi.include_dir(), "xla/ffi/api"), "xla/ffi/api"), "c_api.h")
    if change:
        header.write_text(header.read_text("utf-8").replace(*change), "utf-8")
    else:
        header.unlink()
    monkeypatch.setattr(jax.ffi, "include_dir", lambda: str(tmp_path))
    monkeypatch.setattr(xla_call, "installed_version", xla_call.installed_version.__wrapped__)
    monkeypatch.setattr(bridge, "_compiled_sweep", bridge._compiled_sweep.__wrapped__)
    with pytest.raises(UnsupportedError):
        bridge.kernel_table(Bastankhah2014(), Fleet(X, Y, FIRST), WEST, True, None)


def test_damaged_code_on_disk_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setenv("HYBRID_MDAO_CACHE", str(tmp_path))
    source = Code(8).finish()
    machine_code.compiled_address(source)
    (file,) = (tmp_path / "wakes").iterdir()
    whole = file.read_bytes()
    file.write_bytes(whole[:-40])
    assert machine_code.compiled_address(source)
    assert file.read_bytes() == whole
