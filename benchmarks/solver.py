"""GGC on the 42 published waves against a loop of SciPy's curve_fit, and NIST's problems."""

import time
import warnings
from collections.abc import Callable

import numpy as np
from scipy.optimize import OptimizeWarning, curve_fit
from threadpoolctl import threadpool_limits

from benchmarks.harness import SHARED, report
from models.curves.fit import fit_wave
from models.curves.gompertz import GGC, TRIAL_SIZES
from models.curves.wave_counts import WaveCounts
from models.series import Floats
from tests.support.published import Ratkowsky, published_waves

ROUNDS = 5
# Two solvers that stop in the same minimum differ by their tolerances.
SAME_SIGMA = 1e-8


def ggc(t: Floats, a: float, b: float, c1: float, c2: float, c3: float) -> Floats:
    return np.exp(a - b * np.exp(((c3 * t + c2) * t + c1) * t))


def ggc_jacobian(t: Floats, a: float, b: float, c1: float, c2: float, c3: float) -> Floats:
    shortfall = b * np.exp(((c3 * t + c2) * t + c1) * t)
    y = np.exp(a - shortfall)
    slope = -y * shortfall
    return np.array([y, slope / b, slope * t, slope * t * t, slope * t * t * t]).T


def scipy_sigma(wave: WaveCounts, jacobian: Callable[..., Floats] | None = None) -> float:
    t, y = wave.days / len(wave), wave.counts
    best = np.inf
    for size in TRIAL_SIZES:
        a = np.log(size * y.max())
        log_b, *c = np.polyfit(t[y > 0], np.log(a - np.log(y[y > 0])), 3)[::-1]
        try:
            found = curve_fit(ggc, t, y, [a, np.exp(log_b), *c], jac=jacobian)[0]
        except RuntimeError:  # no convergence from this start
            continue
        best = min(best, np.sum((ggc(t, *found) - y) ** 2))
    return float(np.sqrt(best / (len(y) - GGC.parameter_count)))


def compare_with_scipy() -> None:
    waves = list(published_waves(SHARED).values())
    fitters: dict[str, Callable[[WaveCounts], float | None]] = {
        "wavecast": lambda wave: fit_wave(GGC, wave).sigma,
        "curve_fit": scipy_sigma,
        "curve_fit with derivatives": lambda wave: scipy_sigma(wave, ggc_jacobian),
    }
    seconds: dict[str, list[float]] = {name: [] for name in fitters}
    sigmas = {}
    for _ in range(ROUNDS):
        for name, fit in fitters.items():
            started = time.process_time()
            sigmas[name] = np.array([fit(wave) for wave in waves], float)
            seconds[name].append(time.process_time() - started)

    ours = np.array(seconds.pop("wavecast"))
    report(f"GGC on {len(waves)} waves, eight starts, one core", f"{np.median(ours):.3f} s")
    for name, theirs in seconds.items():
        speed = np.median(theirs / ours)
        figure = f"{speed:.1f} times as fast as its {np.median(theirs):.2f} s"
        report(f"Against {name}", figure, "5 times" if name == "curve_fit" else "", speed >= 5)
        ratios = sigmas["wavecast"] / sigmas[name]
        worse, better = np.sum(~(ratios <= 1 + SAME_SIGMA)), np.sum(ratios < 0.995)
        report("  fits", f"{worse} worse, {better} better", "none worse", worse == 0)


def check_nist(name: str) -> None:
    problem = Ratkowsky.read(SHARED, name)
    found = np.array([[each.amplitude, *each.parameters] for each in problem.solutions()])
    digits = -np.log10(np.abs(found / problem.certified - 1).max())
    report(f"NIST {name}, both starts", f"{digits:.1f} correct digits", "4", digits >= 4)


def main() -> None:
    with threadpool_limits(1), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", OptimizeWarning)
        compare_with_scipy()
    check_nist("Rat42")
    check_nist("Rat43")


if __name__ == "__main__":
    main()
