"""Forecasts of many regions and periods taken together."""
