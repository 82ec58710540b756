"""Extended pattern search over device positions (after Sharp et al.)."""

import numpy as np

from hybrid_mdao.drivers.devices import DeviceDriver

# South, west, north, east.
_PATTERN = np.array([[0.0, -1.0, 0.0, 1.0], [-1.0, 0.0, 1.0, 0.0]])
_SHARE = {"types": float, "lower": 1e-9, "upper": 1}


class PatternSearchDriver(DeviceDriver):
    """Steps devices along the axes while that helps, pops the weakest to random places, halves the step."""

    uses_workers = False

    def _declare_options(self) -> None:
        super()._declare_options()
        declare = self.options.declare
        declare("first_step", 0.2, desc="As a share of the site's extent", **_SHARE)
        declare("last_step", 0.0015, desc="As a share of the site's extent", **_SHARE)
        declare("popped", 5, types=int, lower=0, desc="Weak devices to pop at each step size")
        declare("pop_tries", 100, types=int, lower=1, desc="Random places tried for each")

    def place(self, rng: np.random.Generator) -> None:
        options, self._layout = self.options, self.first_layout(rng)
        (self._score,) = self.score([self._layout])
        step = options["first_step"]
        while True:
            while any([self._step(device, step) for device in rng.permutation(self.count)]):  # noqa: C419
                pass
            if step / 2 < options["last_step"]:
                return
            for device in self.weakest_first(self._layout)[: options["popped"]]:
                self._take_first_better(device, self.random_points(options["pop_tries"], rng))
            step /= 2
            self.share_done = np.log(options["first_step"] / step) / np.log(
                2 * options["first_step"] / options["last_step"]
            )

    def _step(self, device: int, step: float) -> bool:
        """Outward moves come first: south in the southern half, and the reverse order in the northern."""
        here = self._layout[:, [device]]
        pattern = _PATTERN[:, ::-1] if here[1] > self.bounds[1].mean() else _PATTERN
        return self._take_first_better(device, here + step * self.extent * pattern)

    def _take_first_better(self, device: int, places: np.ndarray) -> bool:
        for place in places.T[self.has_room(np.delete(self._layout, device, axis=1), places)]:
            trial = self._layout.copy()
            trial[:, device] = place
            (score,) = self.score([trial])
            if score < self._score:
                self._layout, self._score = trial, score
                return True
        return False
