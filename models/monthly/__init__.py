"""Forecasts of counts that are reported by month."""
