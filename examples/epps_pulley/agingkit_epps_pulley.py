"""The Epps-Pulley test of exponentiality: a plugin with a statistic, a null law and a plot."""

from typing import Any

import numpy as np

import agingkit as ak


class EppsPulley:
    """Compares the mean of exp(-T / mean T) with 1/2, its value for the exponential."""

    @ak.hookimpl
    def agingkit_describe(self) -> ak.TestSpec:
        return ak.TestSpec(
            "epps_pulley",
            title="Epps-Pulley test",
            tail="lower",
            classes=("HNBUE", "HNWUE"),
            batch=True,
            reference="Epps and Pulley (1986).",
        )

    @ak.hookimpl
    def agingkit_statistic(self, sample: ak.Sample) -> Any:
        relative = sample.times / sample.times.mean(axis=-1, keepdims=True)
        return np.sqrt(48 * sample.n) * (np.exp(-relative).mean(axis=-1) - 0.5)

    @ak.hookimpl
    def agingkit_null_distribution(self) -> dict[str, Any]:
        from scipy import stats  # here, so that listing the tests stays quick

        return {"asymptotic": stats.norm()}

    @ak.hookimpl
    def agingkit_plot(self, result: ak.Result, ax: Any) -> None:
        rates = np.linspace(0, 5, 51)
        transform = [np.exp(-rate * result.sample.times).mean() for rate in rates]
        ax.plot(rates, 1 / (1 + rates), ":", color="black", label="constant rate")
        ax.plot(rates, transform, label="data")
        ax.set(xlabel="s", ylabel="Mean of exp(-s T / mean T)", title="The test looks at s = 1")
        ax.legend()
