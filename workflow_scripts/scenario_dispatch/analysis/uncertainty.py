"""95% confidence intervals. Each function gives (NaN, NaN) when the data are too few."""

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats

MIN_REPLICATIONS = 3
MIN_DAYS = 7
# With fewer days, the interval over days covers too little, so no difference is called from it.
TRUSTED_DAYS = 28
NO_INTERVAL = (np.nan, np.nan)


def seed_interval(centre: float, *samples: Floats) -> tuple[float, float]:
    """For a sum or difference of the means of independent `samples` of replications (Welch).

    It covers the choice of seed, on these days. Without samples, the interval has no width.
    """
    if any(len(sample) < MIN_REPLICATIONS for sample in samples):
        return NO_INTERVAL
    variances = np.array([sample.var(ddof=1) / len(sample) for sample in samples])
    if not variances.sum():
        return centre, centre
    degrees = np.array([len(sample) - 1 for sample in samples])
    df = variances.sum() ** 2 / (variances**2 / degrees).sum()
    return _around(centre, variances.sum(), df)


def paired_interval(daily_differences: Floats) -> tuple[float, float]:
    """For the sum over as many days like these. It covers the weather and the seed together.

    Weather lasts longer than a day, so the days are not independent. The variance comes from
    the series' slowest cosine components alone, which carry that persistence, and their number
    is the t's degrees of freedom (the equal-weighted cosine estimator).
    """
    days = len(daily_differences)
    if days < MIN_DAYS:
        return NO_INTERVAL
    count = _components(days)
    waves = np.cos(np.pi * np.outer(np.arange(1, count + 1), np.arange(days) + 0.5) / days)
    variance = 2 * np.mean((waves @ (daily_differences - daily_differences.mean())) ** 2)
    return _around(float(daily_differences.sum()), variance, count)


def is_clearly_positive(difference: float, paired_low: float, days: int) -> bool:
    """Whether a difference, with that lower end of its interval, may be called above zero.

    On metered wind, the 95% interval from four weeks covers less than 90%. So this asks the 99%
    interval to lie above zero.
    """
    return days >= TRUSTED_DAYS and difference > widening(days) * (difference - paired_low)


def widening(days: int) -> float:
    """How many times wider the 99% interval over days is than the 95% one."""
    count = _components(days)
    return float(special.stdtrit(count, 0.995) / special.stdtrit(count, 0.975))


def _components(days: int) -> int:
    return max(2, int(0.4 * days ** (2 / 3)))


def _around(centre: float, variance: float, df: float) -> tuple[float, float]:
    half_width = float(special.stdtrit(df, 0.975) * np.sqrt(variance))
    return centre - half_width, centre + half_width
