import io
from datetime import date

import numpy as np

from jobs.exports.tabular import records, write_csv


def test_formulas_stay_text_and_numbers_stay_numbers():
    file = io.StringIO()
    row = ["=1+1", "@A", "-2+3", "-2", -2.0, np.nan, date(2021, 1, 2), "01"]
    write_csv(file, ["=x"], [row])
    assert file.getvalue() == "'=x\n'=1+1,'@A,'-2+3,-2,-2,,2021-01-02,01\n"


def test_columns_of_one_name_are_all_kept():
    assert records(["max", "max"], [(1, 2.5)]) == [{"max": 1, "max_2": 2.5}]
