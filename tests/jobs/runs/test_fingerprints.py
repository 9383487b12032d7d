from datetime import date

import numpy as np
import pytest

from jobs.runs.fingerprints import fingerprint
from models.series import Series


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (("ab", "c"), ("a", "bc")),
        ([[1], 2], [[1, 2]]),
        ("1", 1),
        (np.zeros((2, 3)), np.zeros((3, 2))),
        (Series(date(2021, 1, 1), np.ones(3)), Series(date(2021, 1, 2), np.ones(3))),
    ],
)
def test_different_inputs_differ(one, other):
    assert fingerprint(one) != fingerprint(other)


def test_the_digest_of_a_loaded_file_is_the_same_in_every_version():
    assert (
        fingerprint("cases", {"counts": "new"}, None, date(2021, 1, 1))
        == "f23cad2a5acc465c0f0010b540405d71"
    )


def test_equal_contents_agree_however_they_were_made():
    assert fingerprint({"a": np.float64(1), "b": 2}) == fingerprint({"b": 2, "a": 1.0})
    assert fingerprint(np.array([np.nan])) == fingerprint(-np.array([np.nan]))
