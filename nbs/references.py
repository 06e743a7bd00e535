"""The references of a page: `%run ../references.py KEY ...` lists them, and all without a key."""

import sys

from IPython.display import display_markdown

from agingkit.core.bibliography import WORKS, Work

# The works that the pages cite, and no test does.
FURTHER_WORKS = {
    "cox1972": Work(
        "Cox, D. R.",
        1972,
        "Regression models and life-tables",
        "Journal of the Royal Statistical Society B 34, 187–220",
    ),
    "efron1977": Work(
        "Efron, B.",
        1977,
        "The efficiency of Cox's likelihood function for censored data",
        "Journal of the American Statistical Association 72, 557–565",
    ),
    "firth1993": Work(
        "Firth, D.", 1993, "Bias reduction of maximum likelihood estimates", "Biometrika 80, 27–38"
    ),
    "grambsch_therneau1994": Work(
        "Grambsch, P. M. and Therneau, T. M.",
        1994,
        "Proportional hazards tests and diagnostics based on weighted residuals",
        "Biometrika 81, 515–526",
    ),
    "aarset1987": Work(
        "Aarset, M. V.",
        1987,
        "How to identify a bathtub hazard rate",
        "IEEE Transactions on Reliability R-36, 106–108",
    ),
    "barlow1972": Work(
        "Barlow, R. E., Bartholomew, D. J., Bremner, J. M. and Brunk, H. D.",
        1972,
        "Statistical Inference under Order Restrictions",
        "Wiley",
    ),
    "barlow_campo1975": Work(
        "Barlow, R. E. and Campo, R.",
        1975,
        "Total time on test processes and applications to failure data analysis",
        "In Reliability and Fault Tree Analysis. SIAM",
    ),
    "barlow_hunter1960": Work(
        "Barlow, R. E. and Hunter, L. C.",
        1960,
        "Optimum preventive maintenance policies",
        "Operations Research 8, 90–100",
        "10.1287/opre.8.1.90",
    ),
    "barlow_proschan1965": Work(
        "Barlow, R. E. and Proschan, F.", 1965, "Mathematical Theory of Reliability", "Wiley"
    ),
    "barlow_proschan1969": Work(
        "Barlow, R. E. and Proschan, F.",
        1969,
        "A note on tests for monotone failure rate based on incomplete data",
        "Annals of Mathematical Statistics 40, 595–600",
    ),
    "barlow_proschan1975": Work(
        "Barlow, R. E. and Proschan, F.",
        1975,
        "Statistical Theory of Reliability and Life Testing: Probability Models",
        "Holt, Rinehart and Winston",
    ),
    "benjamini_hochberg1995": Work(
        "Benjamini, Y. and Hochberg, Y.",
        1995,
        "Controlling the false discovery rate: a practical and powerful approach to "
        "multiple testing",
        "Journal of the Royal Statistical Society, Series B 57, 289–300",
        "10.1111/j.2517-6161.1995.tb02031.x",
    ),
    "bickel_doksum1969": Work(
        "Bickel, P. J. and Doksum, K. A.",
        1969,
        "Tests for monotone failure rate based on normalized spacings",
        "Annals of Mathematical Statistics 40, 1216–1235",
    ),
    "birnbaum_saunders1969": Work(
        "Birnbaum, Z. W. and Saunders, S. C.",
        1969,
        "Estimation for a family of life distributions with applications to fatigue",
        "Journal of Applied Probability 6, 328–347",
    ),
    "bryson_siddiqui1969": Work(
        "Bryson, M. C. and Siddiqui, M. M.",
        1969,
        "Some criteria for aging",
        "Journal of the American Statistical Association",
    ),
    "chernoff_lehmann1954": Work(
        "Chernoff, H. and Lehmann, E. L.",
        1954,
        "The use of maximum likelihood estimates in χ² tests for goodness of fit",
        "Annals of Mathematical Statistics 25, 579–586",
        "10.1214/aoms/1177728726",
    ),
    "hoel1972": Work(
        "Hoel, D. G.",
        1972,
        "A representation of mortality data by competing risks",
        "Biometrics 28, 475–488",
    ),
    "holm1979": Work(
        "Holm, S.",
        1979,
        "A simple sequentially rejective multiple test procedure",
        "Scandinavian Journal of Statistics 6, 65–70",
    ),
    "kaplan_meier1958": Work(
        "Kaplan, E. L. and Meier, P.",
        1958,
        "Nonparametric estimation from incomplete observations",
        "Journal of the American Statistical Association 53, 457–481",
        "10.1080/01621459.1958.10501452",
    ),
    "kvaloy_lindqvist1998": Work(
        "Kvaløy, J. T. and Lindqvist, B. H.",
        1998,
        "TTT-based tests for trend in repairable systems data",
        "Reliability Engineering and System Safety 60, 13–28",
    ),
    "lawless_nadeau1995": Work(
        "Lawless, J. F. and Nadeau, C.",
        1995,
        "Some simple robust methods for the analysis of recurrent events",
        "Technometrics 37, 158–168",
        "10.1080/00401706.1995.10484300",
    ),
    "meeker_escobar1998": Work(
        "Meeker, W. Q. and Escobar, L. A.",
        1998,
        "Statistical Methods for Reliability Data",
        "Wiley",
    ),
    "nelson1972": Work(
        "Nelson, W.",
        1972,
        "Theory and applications of hazard plotting for censored failure data",
        "Technometrics 14, 945–966",
        "10.1080/00401706.1972.10488991",
    ),
    "nelson1982": Work("Nelson, W.", 1982, "Applied Life Data Analysis", "Wiley"),
    "nelson1995": Work(
        "Nelson, W.",
        1995,
        "Confidence limits for recurrence data, applied to cost or number of product repairs",
        "Technometrics 37, 147–157",
    ),
    "nelson_hahn1972": Work(
        "Nelson, W. and Hahn, G. J.",
        1972,
        "Linear estimation of a regression relationship from censored data. Part I",
        "Technometrics 14, 247–269",
    ),
    "proschan1963": Work(
        "Proschan, F.",
        1963,
        "Theoretical explanation of observed decreasing failure rate",
        "Technometrics 5, 375–383",
        "10.1080/00401706.1963.10490105",
    ),
    "turnbull1976": Work(
        "Turnbull, B. W.",
        1976,
        "The empirical distribution function with arbitrarily grouped, censored and truncated data",
        "Journal of the Royal Statistical Society, Series B 38, 290–295",
        "10.1111/j.2517-6161.1976.tb01597.x",
    ),
}


def list_item(work: Work) -> str:
    """A reference in Markdown, with its DOI as a link."""
    link = f" [doi:{work.doi}](https://doi.org/{work.doi})" if work.doi else ""
    return f"- {work._replace(doi='')}{link}"


works = WORKS | FURTHER_WORKS
keys = sys.argv[1:] or sorted(works)
listing = "\n".join(list_item(works[key]) for key in keys)
display_markdown(listing, raw=True)  # type: ignore[no-untyped-call]
