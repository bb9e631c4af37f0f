"""Writes the two made-up tables beside this file."""

import datetime
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
DAYS = 366
DATES = [datetime.date(2030, 1, 1) + datetime.timedelta(day) for day in range(DAYS)]


def write_demand(random: np.random.Generator) -> None:
    """Daily demand, and forecasts that each know a part of it. The last day is still to come."""
    day = np.arange(DAYS)
    season = 1000 + 200 * np.cos(2 * np.pi * day / 365)
    weekend = np.where(day % 7 >= 5, -100, 40)
    weather = np.convolve(random.normal(0, 25, DAYS + 4), np.ones(5), "valid")
    demand = season + weekend + weather + random.normal(0, 10, DAYS)
    forecasts = [
        season + weekend,
        season + weather + random.normal(0, 20, DAYS),
        np.r_[season[0], demand[:-1]],
        demand + random.normal(np.where(day < 180, 0, 90), 45),
    ]
    lines = ["date,calendar,weather,yesterday,vendor,demand"]
    for date, *row in zip(DATES, *forecasts, demand, strict=True):
        lines.append(",".join([str(date), *(f"{cell:.1f}" for cell in row)]))
    (HERE / "demand.csv").write_text("\n".join(lines).rpartition(",")[0] + ",\n")


def write_prices(random: np.random.Generator) -> None:
    """Independent random walks, some calm and some wild."""
    steps = random.normal(0.0005, [0.002, 0.02, 0.04, 0.05, 0.06], (DAYS, 5))
    lines = ["date,bond,utility,mining,shipping,biotech"]
    for date, row in zip(DATES, 100 * np.exp(steps.cumsum(axis=0)), strict=True):
        lines.append(",".join([str(date), *(f"{cell:.2f}" for cell in row)]))
    (HERE / "prices.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_demand(np.random.default_rng(1))
    write_prices(np.random.default_rng(2))
