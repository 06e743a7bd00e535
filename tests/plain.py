"""Each statistic as its definition reads, with no thought of speed."""

import math
from itertools import combinations

import numpy as np


def spacings(t):
    t = [0, *sorted(t)]
    n = len(t) - 1
    return [(n - i + 1) * (t[i] - t[i - 1]) for i in range(1, n + 1)]


def ttt(t):
    d = spacings(t)
    return [0, *(sum(d[: i + 1]) / sum(d) for i in range(len(d)))]


def ifr(t):
    return sum((a > b) + (a == b) / 2 for a, b in combinations(spacings(t), 2))


def dvrl(t, n_terms=None, variant="corrected"):
    t = np.sort(t)
    terms = n_terms or math.floor(0.3 * len(t) + 0.5 + 1e-9)
    lives = [t[k:] - (t[k - 1] if k and variant == "corrected" else 0) for k in range(terms)]
    return np.mean([x.var() / x.mean() ** 2 for x in lives])


def bathtub(t):
    n, total = len(t), sum(spacings(t))
    lead = [n * sum(spacings(t)[:i]) - i * total for i in range(n)] + [0]
    first = min(i for i in range(1, n + 1) if lead[i] >= 0)
    return first + n - max(i for i in range(n) if lead[i] <= 0)


def kaplan_meier(t, failed):
    """The failure times, from T_0 = 0, with survival and Greenwood's variance after each."""
    times, survival, variance = [0], [1.0], [0.0]
    rows = sorted(zip(t, failed, strict=True), key=lambda row: (row[0], not row[1]))
    for position, (time, is_failure) in enumerate(rows):
        if is_failure:
            at_risk = len(rows) - position
            times.append(time)
            survival.append(survival[-1] * (1 - 1 / at_risk))
            variance.append(variance[-1] + (1 / (at_risk * (at_risk - 1)) if at_risk > 1 else 0))
    return times, survival, variance


def membership(t, aging_class, weights="stabilized", failed=None):
    n = len(t)
    t, s, variance = kaplan_meier(t, [True] * n if failed is None else failed)
    r = len(t) - 1
    h = [-math.log(value) for value in s if value > 0]
    last = len(h) - 1

    def w(i):
        if callable(weights):
            return weights(i, n)
        if weights == "constant":
            return 1
        return variance[i] ** -0.5 if weights == "stabilized" else 1 / h[i]

    values = [0]
    if aging_class == "ifra":
        for i in range(1, r):
            values.append(w(i) * (h[i] - t[i] * min(h[k] / t[k + 1] for k in range(i, r))))
    if aging_class == "dfra":
        for i in range(1, last + 1):
            values.append(w(i) * (t[i] * max(h[k] / t[k] for k in range(i, last + 1)) - h[i]))
    for i in range(r):
        for j in range(r):
            if aging_class == "nbu" and i and j:
                k = int(np.searchsorted(t[1:], t[i] + t[j], "right"))
                if k < r and weights == "stabilized":
                    values.append(s[k] - s[i] * s[j])
                elif k < r:
                    values.append(w(i) * (h[i] + h[j] - h[k]))
            if aging_class == "nwu":
                k = int(np.searchsorted(t[1:], t[i + 1] + t[j + 1], "left"))
                if weights == "stabilized":
                    values.append(s[i] * s[j] - s[k])
                else:
                    values.append(w(i) * (h[min(k, last)] - h[i] - h[j]))
    return max(values)


def scan_score(t, j, k, sign):
    u, m = ttt(t), k - j
    z = math.sqrt(3 / (m - 1)) * sum(2 * (u[i] - u[j]) / (u[k] - u[j]) - 1 for i in range(j + 1, k))
    return sign * z - math.sqrt(2 * math.log(math.e * len(t) / m))


def tent(i, r, a):
    """(2.2) of Belzunce, Pinar and Ruiz."""
    k = math.floor(r * a)
    if i < k + 1:
        return (1 / a - 1) * (3 * r * r * a - 3 * i * i + 3 * i - 1) / (6 * r * r)
    if i == k + 1:
        top = 3 * a * (r - k - 1) ** 2 + (k - r * a) ** 3 + a * (3 * r - 3 * k - 2)
        return top / (6 * r * r * a)
    return (3 * (r - i) ** 2 + 3 * (r - i) + 1) / (6 * r * r)


def hnbue(t, knot=0.5):
    a, n = knot, len(t)
    shift = (1 - a) / 6 * (2 / 3 - 11 * a / 6 + (1 - a) ** 2 / a * math.log(1 - a))
    return sum((tent(i, n, a) + shift) * x for i, x in enumerate(sorted(t), 1)) / sum(t)


def dilation(x, y, knot=0.5):
    a = knot

    def score(p):
        return ((1 / a - 1) * (a - p * p) if p <= a else (1 - p) ** 2) / 2 - (1 - a * a) / 6

    def parts(v):
        v, n = sorted(v), len(v)
        mean = sum((tent(i, n, a) - (1 - a * a) / 6) * value for i, value in enumerate(v, 1)) / n
        g = {i: score(i / n) * (v[i] - v[i - 1]) for i in range(1, n)}
        return mean, sum(g[i] * g[j] * (min(i, j) / n - i * j / n**2) for i in g for j in g) / n

    (mean_x, error_x), (mean_y, error_y) = parts(x), parts(y)
    return (mean_x - mean_y) / math.sqrt(error_x + error_y)


def hollander_proschan_nbu(t):
    return sum((c > a + b) + (c == a + b) / 2 for a, b, c in combinations(sorted(t), 3))


def deshpande(t, b=0.44):
    n = len(t)
    return sum(t[i] > b * t[j] for i in range(n) for j in range(n) if i != j) / (n * (n - 1))
