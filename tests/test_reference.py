"""Published numbers, and values from independent code.

data/values.jsonl comes from brute-force code; its simulated p-values used 400,000 samples or more.
data/peers.csv is what R's NSM3 1.20 and exptest 1.2 return, with the times taken as exact.
"""

import csv
import json
import math
import re
from fractions import Fraction
from pathlib import Path

import pytest

import agingkit as ak

DATA = Path(__file__).parent / "data"
VALUES = [json.loads(line) for line in (DATA / "values.jsonl").read_text().splitlines()]
PEERS = list(csv.DictReader((DATA / "peers.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", VALUES, ids=lambda r: f"{r['test']}-{r['data'][0]}-{r['options']}")
def test_reference_value(row):
    result = ak.run_test(row["test"], *map(ak.datasets.load, row["data"]), **row["options"])
    assert result.statistic == pytest.approx(row["statistic"], rel=1e-10, abs=1e-12)
    if row["pvalue_is"] == "simulated":
        error = math.sqrt(row["pvalue"] * (1 - row["pvalue"]) * (1 / 9999 + 1 / 400_000))
        assert result.method == "monte-carlo"
        assert result.pvalue == pytest.approx(row["pvalue"], abs=3.5 * error + 2e-4)
    else:
        assert result.method == row["pvalue_is"]
        assert result.pvalue == pytest.approx(row["pvalue"], rel=1e-9)


AARSET_TABLE_1 = {
    -1: "42872 10348 07013 05303 04263 03565 03063 02685 02153",
    1: "46698 11091 07506 05673 04559 03811 03273 02869 02300",
    2: "51102 11843 08001 06041 04852 04055 03482 03051 02446",
    3: "56003 12564 08470 06389 05129 04284 03678 03222 02582",
    4: "61577 13257 08917 06718 05389 04499 03862 03383 02710",
    5: "68139 13927 09343 07030 05636 04703 04035 03534 02830",
    6: "76202 14579 09753 07329 05871 04897 04200 03677 02944",
    7: "86578 15217 10149 07617 06097 05082 04358 03814 03052",
    8: "100000 15846 10535 07895 06314 05261 04509 03945 03156",
}


@pytest.mark.parametrize("k", AARSET_TABLE_1)
def test_aarset_table_1(k):
    sizes = (10, 50, 75, 100, 125, 150, 175, 200, 250)
    tails = [ak.null_distribution("bathtub", n=n).sf(n - k - 1) for n in sizes]
    assert [round(1e5 * tail) for tail in tails] == list(map(int, AARSET_TABLE_1[k].split()))


def test_aarset_limit_law():
    law = ak.null_distribution("bathtub", n=100, method="asymptotic")
    masses = [law.cdf(100 - k) - law.cdf(99 - k) for k in (-1, 1, 2, 3, 4, 5)]
    assert [round(1e5 * mass) for mass in masses] == [5437, 368, 361, 336, 313, 292]


def test_kanjo_example():
    with pytest.warns(ak.AgingkitWarning, match="invalid"):
        result = ak.dvrl_test(
            ak.datasets.load("leukemia"), variant="published", method="asymptotic"
        )
    assert result.statistic == pytest.approx(0.400255727, abs=2e-9)
    # The paper prints 0.333506121, but its formula (4.13) gives 0.333506052.
    variance = 8 * sum(Fraction(13 - k, 43 - k) for k in range(13)) / 13**2
    assert result.details["sigma"] == pytest.approx(math.sqrt(variance), rel=1e-13)
    assert round(result.details["sigma"], 6) == 0.333506
    assert (round(result.details["z"], 3), round(result.pvalue, 3)) == (-1.798, 0.036)
    assert result.details["n_terms"] == 13
    assert "invalid" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "pvalue", "error"),
    [
        ("epstein", 0.04838685021485721, 1e-14),
        ("klefsjo_ifr", 0.164138, 5e-7),
        ("klefsjo_ifra", 0.098374, 5e-7),
    ],
)
def test_exact_leukemia_pvalues(name, pvalue, error):
    result = ak.run_test(name, ak.datasets.load("leukemia"))
    assert result.pvalue == pytest.approx(pvalue, abs=error)


PEER_NAMES = {
    "Epstein": "epstein",
    "Gini": "epstein",
    "Hollander-Proschan NBU": "hollander_proschan_nbu",
    "Hollander-Proschan DMRL": "hollander_proschan_dmrl",
    "Guess": "guess_hollander_proschan",
    "Klefsjo IFRA": "klefsjo_ifra",
    "Klefsjo IFR": "klefsjo_ifr",
    "Deshpande": "deshpande",
    "Kochar": "kochar",
    "Gnedenko": "gnedenko",
    "Harris": "harris",
    "Cox": "cox_oakes",
    "Moran": "moran",
}


def peer_alternative(row):
    if "two" in row["p_method"] or "two.sided" in row["call"]:
        return "two-sided"
    if "newbet" in row["call"]:  # it reports the tail that the data point to
        return "negative" if float(row["statistic"]) > 0 else "positive"
    return "negative" if re.search("'(dfr|nwu|imrl|dimrl)'", row["call"]) else "positive"


def as_the_peer_reports(result, row):
    n, value, name = result.n, result.statistic, row["statistic_name"]
    if name in ("E*", "T*", "V'"):
        return (value - result.null.mean()) / result.null.std()
    if name == "Gn":
        return 1 - value / (n - 1)
    if name in ("T1", "sigma.hat"):
        return result.details["H" if name == "T1" else "sigma"] * result.data.time.mean()
    return value


@pytest.mark.parametrize(
    "row",
    [row for row in PEERS if row["test"] != "Epps-Pulley" and "hollander.exp" not in row["call"]],
    ids=lambda row: f"{row['data']}-{row['call']}",
)
def test_peer_value(row):
    name = next(ours for theirs, ours in PEER_NAMES.items() if row["test"].startswith(theirs))
    tau = re.search(r"tau=(\d+)", row["call"])
    result = ak.run_test(
        name,
        ak.datasets.load(row["data"], resolution=0),
        alternative=peer_alternative(row),
        method="exact" if "exact F" in row["p_method"] else "asymptotic",
        **({"turning_point": float(tau[1])} if tau else {}),
    )
    assert as_the_peer_reports(result, row) == pytest.approx(float(row["statistic"]), rel=1e-9)
    if row["p_value"]:
        assert result.pvalue == pytest.approx(float(row["p_value"]), rel=1e-8)


@pytest.mark.parametrize("row", [row for row in PEERS if "hollander.exp" in row["call"]])
def test_exptest_nbu_differs_only_by_the_half_counts(row):
    data = ak.datasets.load(row["data"], resolution=0)
    t, n = data.time, data.n
    equal = sum(t[i] == t[j] + t[k] for i in range(n) for j in range(i) for k in range(j))
    strict = ak.run_test("hollander_proschan_nbu", data, n_resamples=9).statistic - equal / 2
    assert 2 * strict / (n * (n - 1) * (n - 2)) == pytest.approx(float(row["statistic"]))
