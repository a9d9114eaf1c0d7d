"""A test whose statistic has a χ² law."""

from dataclasses import dataclass

# A p-value under this counts as more than chance.
LEVEL = 0.05


@dataclass(frozen=True)
class ChiSquareTest:
    statistic: float
    df: int

    @property
    def p_value(self) -> float:
        from scipy.special import chdtrc

        return float(chdtrc(self.df, self.statistic))


def likelihood_ratio_test(simpler: float, richer: float, df: int) -> ChiSquareTest:
    """The test of a model against a richer one that holds it, from their maximum log-likelihoods."""
    return ChiSquareTest(max(2 * (richer - simpler), 0.0), df)
