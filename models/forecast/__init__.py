"""Forecasts of weekly counts: each an array of 4 to 12 horizons by 23 quantiles."""
