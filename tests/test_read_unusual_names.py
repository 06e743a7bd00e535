"""Tables whose column names say little, so that the values have to tell."""

import numpy as np
import pandas as pd
import pytest

import agingkit as ak

LIVES = np.random.default_rng(0).exponential(500, 80).round(1) + 1
AGES = LIVES.reshape(4, 20).cumsum(axis=1).ravel().round(1)


@pytest.mark.parametrize("options", [{}, {"time": "km"}])
@pytest.mark.parametrize("names", [["K1", "K2", "K3", "K4"], [4011, 4012, 4015, 4020]])
def test_a_few_machines_with_rising_ages_are_asked_about(names, options):
    table = pd.DataFrame({"loco": np.repeat(names, 20), "km": AGES})
    with pytest.raises(ak.DataError, match="system='loco'"):
        ak.read(table, **options)
    assert ak.read(table, system="loco").n_systems == 4


def test_rising_ages_beside_round_settings_are_read_with_a_caution():
    table = pd.DataFrame({"q": np.repeat([40, 60, 80, 100], 20), "km": AGES})
    cautions = ak.diagnose(ak.read(table), tests=[], n_resamples=99).cautions
    assert "repeated systems" in [caution.cause for caution in cautions]


def test_a_flag_beside_bounds_that_are_all_closed_is_not_ignored():
    cracked, before = LIVES < 900, np.minimum(LIVES // 100 * 100, 900)
    found = np.where(cracked, before + 100, 900)
    table = pd.DataFrame({"prev_check_h": before, "hours": found, "cracked": 1 * cracked})
    with pytest.raises(ak.DataError, match="status='cracked'"):
        ak.read(table)
    assert ak.read(table, status="cracked").n_failures == cracked.sum()


def test_survivors_that_fall_by_the_deaths_are_offered_as_the_number_at_risk():
    alive, died = [500, 450, 400, 361, 322, 290], [45, 40, 35, 33, 30, 27]
    table = pd.DataFrame({"yr": range(1, 7), "alive_at_start": alive, "died": died})
    with pytest.raises(ak.DataError, match=r"read\(frame, .*at_risk='alive_at_start'"):
        ak.read(table)


def test_a_table_given_in_place_of_data():
    records = np.array([(age < 900, age) for age in LIVES], [("event", "?"), ("days", "f8")])
    assert ak.run_test("ifr", records).n_failures == (LIVES < 900).sum()
    with pytest.raises(ak.DataError, match=r"Pass read\(table\)"):
        ak.diagnose(pd.DataFrame(records))
