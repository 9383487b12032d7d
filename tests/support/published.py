"""The published waves and NIST's problems, read without the product's loader."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from models.curves.solver import Solution, solve
from models.curves.wave_counts import WaveCounts
from models.series import Floats, Series


def published_waves(shared: Path) -> dict[tuple[str, int], WaveCounts]:
    india = shared / "data" / "india"
    totals = pd.read_csv(india / "states.csv", parse_dates=["Date"])
    totals = totals.pivot(index="Date", columns="State", values="Confirmed").asfreq("D")
    pins = pd.read_csv(india / "published_waves.csv", parse_dates=["start", "end"])
    return {
        (pin.state, pin.wave): WaveCounts.cut(
            Series(totals.index[0].date(), totals[pin.state].to_numpy(float)),
            pin.start.date(),
            pin.end.date(),
        )
        for pin in pins.itertuples()
    }


def reference(shared: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(shared / "reference" / f"{name}.csv")
    return table.set_index([key for key in ("state", "wave") if key in table])


@dataclass(frozen=True)
class Ratkowsky:
    """y = b1 / (1 + exp(b2 - b3 x))^(1 / b4), where Rat42 has b4 = 1."""

    x: Floats
    y: Floats
    starts: Floats
    certified: Floats
    certified_rss: float

    @classmethod
    def read(cls, shared: Path, name: str) -> "Ratkowsky":
        text = (shared / "reference" / f"{name}.dat").read_text()
        values = np.loadtxt(re.findall(r"^ +b\d =(.*)", text, re.MULTILINE))
        y, x = np.loadtxt(text.rsplit("Data:", 1)[1].splitlines()[1:], unpack=True)
        (rss,) = re.findall(r"Residual Sum of Squares: +(\S+)", text)
        return cls(x, y, values[:, :2].T, values[:, 2], float(rss))

    def shape(self, parameters, problem):
        size = parameters.shape[1]
        b2, b3 = parameters[:, :1], parameters[:, 1:2]
        b4 = parameters[:, 2:] if size == 3 else 1.0
        softplus = np.logaddexp(0, b2 - b3 * self.x)
        slope = np.exp(b2 - b3 * self.x - softplus) / b4
        derivatives = [-slope, slope * self.x, softplus / b4**2]
        return -softplus / b4, np.stack(derivatives[:size], axis=1)

    def solutions(self) -> list[Solution]:
        """One for each of NIST's two starts. b1 is the amplitude, which needs no start."""
        starts = self.starts[:, None, 1:]
        return solve(self.shape, self.y, starts, np.full(starts.shape[2], -np.inf))


def vaccination_paper_files(shared: Path, folder: Path) -> list[Path]:
    """The states' files, with second waves pinned to end on the paper's last test day."""
    india = shared / "data" / "india"
    pins = pd.read_csv(india / "published_waves.csv")
    pins.loc[pins["wave"] == 2, "end"] = "2021-08-28"
    pins.to_csv(folder / "pins.csv", index=False)
    names = ("states.csv", "regions.csv", "cowin_vaccine_data_statewise.csv")
    return [*(india / name for name in names), folder / "pins.csv"]
