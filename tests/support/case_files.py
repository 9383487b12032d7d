"""Small files of cases for tests."""

from datetime import date, timedelta

import numpy as np

FIRST_DAY = date(2021, 1, 1)


def day(number):
    """Day 1 is 2021-01-01."""
    return FIRST_DAY + timedelta(days=number - 1)


def write_totals(path, totals, column="total_cases"):
    """`totals` holds each region's values from day 1; None leaves that row out."""
    lines = [
        f"{day(number)},{region},{value}"
        for region, values in totals.items()
        for number, value in enumerate(values, 1)
        if value is not None
    ]
    path.write_text("\n".join([f"date,region,{column}", *lines, ""]), encoding="utf-8")
    return path


def one_wave(days=90, height=400, seed=0):
    """Running totals of a wave that peaks on day 60."""
    expected = 3 + height * np.exp(-(((np.arange(days) - 60) / 22) ** 2))
    return np.cumsum(np.random.default_rng(seed).poisson(expected)).tolist()
