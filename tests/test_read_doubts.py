"""Signs that a plain-looking table is not what it seems, and the look-alikes that must pass."""

import numpy as np
import pytest
from reading import advice, call_in, calls_in, causes, counts, load, message, table

import agingkit as ak


@pytest.mark.parametrize("name", ["cycles", "Life (h)", "x"])
def test_run_outs_without_a_status_are_asked_about(name):
    lives = np.minimum(np.random.default_rng(0).exponential(600, 80).round(1), 1000)
    text = table({name: lives})
    assert f"{np.sum(lives == 1000)} units share the longest time" in message(text)
    assert causes(load(text, time=name)) == ["no survivors"]
    marked = table({name: [f"{life}+" if life == 1000 else life for life in lives]})
    assert load(marked).n_censored == np.sum(lives == 1000) and not causes(load(marked))


def test_run_outs_that_one_row_counts_are_asked_about():
    text = table({"hours": np.arange(1, 13) ** 2, "count": [1, 2, 1] * 3 + [1, 1, 400]})
    assert "400 units share the longest time" in message(text)


@pytest.mark.parametrize("shape", [0.7, 3, 20])
@pytest.mark.parametrize("step", [1, 5, 25])
def test_complete_rounded_lives_are_not_taken_for_run_outs(shape, step):
    rng = np.random.default_rng(1)
    for size in [20, 50, 400] * 4:
        assert (
            load(table({"days": np.ceil(100 * rng.weibull(shape, size) / step) * step})).n == size
        )


@pytest.mark.parametrize("name", ["T", "zzz"])
def test_an_entry_beside_intervals_is_asked_about_under_any_name(name):
    rng = np.random.default_rng(2)
    entry = rng.uniform(0, 50, 60).round(1)
    lower = entry + rng.exponential(20, 60).round(1)
    bounds = {"lower": lower, "upper": lower + rng.uniform(1, 9, 60).round(1)}
    assert calls_in(message(table({**bounds, name: entry}))) == [{"entry": name}, {"ignore": name}]
    assert load(table({**bounds, name: rng.permutation(entry)})).n == 60


LIVES = np.random.default_rng(3).exponential(300, (3, 40)).round() + 1
DIED = [1, 1, 0, 1] * 10


@pytest.mark.parametrize(
    "columns",
    [
        {"Time": LIVES[0], "Min Delay": LIVES[1], "Min Gap": LIVES[2]},
        {"Total time (s)": LIVES[0], "Charging time (s)": LIVES[1]},
        {"TIME": LIVES[0], "TIMEDTH": LIVES[1], "AGE": LIVES[2], "DEATH": DIED},
        {"days": LIVES[0], "days_to_relapse": LIVES[1], "died": DIED},
        {"time": LIVES[0], "followtime": LIVES[1], "age": LIVES[2], "churn": DIED},
    ],
)
def test_a_plain_name_alone_does_not_fill_in_the_time(columns):
    assert call_in(message(table(columns)))["time"] == "COLUMN"


def test_the_shortlist_for_a_status_has_every_column_of_a_few_numbers():
    text = message(table({"years": LIVES[0], "army": DIED, "lost": [0, 1, 2, 3, 3] * 8}), time=1)
    assert "    'army' (" in text and "    'lost' (" in text


def test_a_last_contact_in_days_is_not_paired_with_a_year():
    died = np.array(DIED) == 1
    columns = {
        "year_of_death": np.where(died, 2000 + LIVES[1] % 20, np.nan),
        "days_to_death": np.where(died, LIVES[0], np.nan),
        "days_to_last_follow_up": np.where(died, np.nan, LIVES[0]),
    }
    offered = advice(message(table(columns)))
    assert offered == {"time": "days_to_death", "last_seen": "days_to_last_follow_up"}


def test_an_entry_of_zero_for_all_needs_no_question():
    text = table({"months": LIVES[0], "died": DIED, "start": [0] * 40})
    assert counts(load(text)) == ("lifetimes", 30, 10)


def test_two_flags_with_gaps_in_a_wide_table_are_no_groups():
    first = np.arange(40) % 3 == 0
    flags = {"a": np.where(first, DIED, np.nan), "b": np.where(first, np.nan, DIED)}
    others = {"days": LIVES[0], "age": LIVES[1], "dose": LIVES[2]}
    assert "for each group" not in message(table({**flags, **others}))


def test_a_spreadsheets_first_day_is_real_only_once_among_older_dates():
    def born(*dates):
        return table({"start": dates, "end": ["1970-05-01", "1981-02-03", "1975-06-07"]})

    assert load(born("1896-06-27", "1899-12-30", "1901-01-31")).n == 3
    assert "is a placeholder" in message(born("1753-01-01", "1899-12-30", "1951-01-31"))
    for dates in (["1950-06-27", "1899-12-30", "1951-01-31"], ["1896-06-27", *["1899-12-30"] * 2]):
        assert "is a placeholder" in message(born(*dates))


def test_advice_waits_while_a_status_may_mean_the_opposite():
    ages = np.sort(30 * np.random.default_rng(4).weibull(4, 600)).round(3)
    text = table({"days": ages, "censored": [1] * 400 + [0, *[1] * 19] * 10})
    assert "Settle the caution first" in ak.diagnose(load(text), tests=[]).to_text()
    assert "Settle" not in ak.diagnose(load(text, failure_code=0), tests=[]).to_text()


@pytest.mark.parametrize("flag", ["smokes", "treated"])
def test_a_flag_is_not_the_age_of_a_life_table(flag):
    bands = {"band": ["young", "middle", "old"] * 2, flag: [1, 1, 1, 0, 0, 0]}
    text = table({**bands, "deaths": [32, 104, 206, 2, 12, 28], "pyears": np.arange(6) * 700 + 999})
    assert advice(message(text)) is None


@pytest.mark.parametrize(("yes", "no"), [(1, 0), ("True", "False"), ("yes", "no")])
def test_a_censored_flag_whose_every_failure_is_at_the_end_is_asked_about(yes, no):
    text = table({"days": [*range(12, 35), 35, 35, 35, 35], "censored": [yes] * 24 + [no] * 3})
    assert call_in(message(text))["failure_code"] == "CODE"
    assert counts(load(text, failure_code=yes)) == ("lifetimes", 24, 3)


@pytest.mark.parametrize("life", ["longevity", "lifespan"])
def test_whole_lives_under_a_repeated_number_are_not_silently_histories(life):
    ages = np.append(LIVES[0, :20] % 70 + 1, [77] * 20)
    text = table({"arena": [*range(1, 21)] * 2, life: ages, "died": [1] * 20 + [0] * 20})
    assert "--system arena" in message(text, time=life) and advice(message(text)) is None


@pytest.mark.parametrize("name", ["Survival chance", "survival_rate", "5-year survival (percent)"])
def test_a_share_that_survives_is_no_life(name):
    assert "rate or a share" in message(table({name: LIVES[0] % 100}))


@pytest.mark.parametrize("name", ["Cycles to 80 percent capacity", "Survival time (low dose rate)"])
def test_the_time_to_a_share_is_a_life(name):
    assert counts(load(table({name: LIVES[0], "failed": DIED}))) == ("lifetimes", 30, 10)


def test_run_outs_beside_a_few_failures_are_asked_about():
    assert "12 units share" in message(table({"cycles": [*1000 * LIVES[0, :6], *[1e7] * 12]}))
