"""How far a fault in the last days moves the one-week median, in India's 21 large states."""

from datetime import date, timedelta

import numpy as np

from benchmarks.harness import SHARED, report
from tests.support.case_series import published_states
from tests.support.faulty_reports import FAULTS, next_week

# 50 days apart, so that every weekday has its turn as the last day.
ORIGINS = [date(2020, 7, 15) + timedelta(days=50 * step) for step in range(10)]
LIMIT = 0.15


def main() -> None:
    states = published_states(SHARED)
    sound = np.array([next_week(states, origin) for origin in ORIGINS])
    for name, fault in FAULTS.items():
        faulty = np.array([next_week(states, origin, fault) for origin in ORIGINS])
        moves = np.abs(faulty / sound - 1)
        typical = np.median(moves)
        report(f"{name}, median move", f"{typical:.1%}", f"under {LIMIT:.0%}", typical < LIMIT)
        report(
            f"  forecasts moved by under {LIMIT:.0%}", f"{(moves < LIMIT).sum()} of {moves.size}"
        )
        report("  the largest move", f"{moves.max():.0%}")


if __name__ == "__main__":
    main()
