"""What holds for every kind of data alike."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import agingkit as ak
from agingkit.core.errors import TOO_FEW
from agingkit.verdict.kinds import ANALYSES

EXAMPLES = {"lifetimes": "fans", "inspections": "turbine", "histories": "valve_seats"}


@pytest.fixture(params=ANALYSES)
def data(request):
    loaded = ak.datasets.load(EXAMPLES[request.param])
    assert loaded.kind == request.param
    return loaded


def diagnosed(data):
    return ak.diagnose(data, tests=[], n_resamples=199)


def test_a_unit_and_a_source_that_are_set_reach_the_whole_answer(data):
    before, old_unit = diagnosed(data).to_dict(), data.unit
    data.unit, data.source = "shifts", "The plant's own records."
    for again in (data, pickle.loads(pickle.dumps(data))):
        diagnosis = diagnosed(again)
        values, text = diagnosis.to_dict(), " ".join(str(diagnosis).split())
        assert values["data"] == before["data"] | {"unit": "shifts", "source": data.source}
        assert "in shifts. The plant's own records." in text and old_unit not in text
        assert values["pvalue"] == before["pvalue"]
        assert values["rate"]["estimate"] == before["rate"]["estimate"]


def test_a_source_may_be_a_path(data):
    data.source = Path("pumps.csv")
    assert "pumps.csv" in str(diagnosed(data))


def test_a_unit_must_be_a_word_or_none(data):
    unit = data.unit
    with pytest.raises(ak.OptionError, match="unit must be a word"):
        data.unit = 5
    assert data.unit == unit
    data.unit = None
    assert diagnosed(data).to_dict()["data"]["unit"] is None


def test_the_arrays_stay_frozen_when_the_unit_is_set(data):
    data.unit = "h"
    members = [*vars(data).values(), *vars(data.observed).values()]
    arrays = [member for member in members if isinstance(member, np.ndarray)]
    assert arrays and not any(array.flags.writeable for array in arrays)


def test_setting_a_unit_leaves_other_copies_alone(data):
    unit, data.unit = data.unit, "h"
    assert ak.datasets.load(EXAMPLES[data.kind]).unit == unit != "h"


@pytest.mark.parametrize("few", [ak.Lifetimes([1, 2]), ak.Inspections([1, 2], [2, np.inf])])
def test_a_refusal_keeps_its_cause_between_processes(few):
    with pytest.raises(ak.DataError) as refused:
        ak.diagnose(few)
    sent = pickle.loads(pickle.dumps(refused.value))
    assert (str(sent), sent.cause) == (str(refused.value), TOO_FEW)
