import pytest

from jobs.errors import Refused
from tests.jobs.ingest.reader.tables import read, values


def broken_down(header, *groups, days=4):
    rows = (
        f"2021-03-{day:02},Goa,{group},{10 * day + n}\n"
        for day in range(1, days + 1)
        for n, group in enumerate(groups)
    )
    return f"date,region,{header},new_cases\n" + "".join(rows)


@pytest.mark.parametrize(
    ("header", "groups"),
    [("age_group", ["0-17", "18+"]), ("Sex", [1, 2]), ("lab", ["A", "B"]), ("tier", [1, 2, 3])],
)
def test_a_breakdown_is_refused_and_never_read_as_repeats(tmp_path, header, groups):
    with pytest.raises(Refused, match=f'line 3: .*column "{header}".*--map stratum={header}'):
        read(tmp_path, broken_down(header, *groups))


def test_one_day_of_places_under_an_unknown_header_is_refused(tmp_path):
    with pytest.raises(Refused, match="--map region=ort"):
        read(tmp_path, "date,ort,new_cases\n" + "".join(f"2021-03-01,{n},5\n" for n in "ABC"))


def test_rows_for_the_whole_are_taken_in_place_of_the_parts(tmp_path):
    text = broken_down("age,sex", "0-17,all", "All ages,F", "All ages,all", "18+,M", days=2)
    assert values(read(tmp_path, text)) == [12, 22]
    assert values(read(tmp_path, text, map={"stratum": "age+sex"})) == [12, 22]


def test_a_lone_part_is_not_taken_for_a_missing_whole(tmp_path):
    text = broken_down("sex", "F", "Total", days=2) + "2021-03-03,Goa,F,30\n"
    assert values(read(tmp_path, text)) == [11, 21]


def test_parts_are_added_up_on_request_and_a_missing_part_leaves_the_sum_missing(tmp_path):
    text = broken_down("sex", "F", "M", days=3).replace(",21\n", ",NA\n")
    assert values(read(tmp_path, text, map={"stratum": "sex"})) == [21, 61]


def test_a_repeated_part_is_not_added_twice(tmp_path):
    text = broken_down("sex", "F", "M") + "2021-03-01,Goa,F,10\n"
    with pytest.raises(Refused, match="line 10: repeats the region, date and group of line 2"):
        read(tmp_path, text, map={"stratum": "sex"})


def test_rows_that_disagree_are_added_or_handed_on_only_on_request(tmp_path):
    rows = "".join(f"{n},2021-03-{n % 6 + 1:02},Goa,{n}\n" for n in range(12))
    text = "Sno,date,region,new_cases\n" + rows
    with pytest.raises(Refused, match=r"12 of 12 rows disagree.*--sum"):
        read(tmp_path, text)
    assert values(read(tmp_path, text, sum=True)) == [6, 8, 10, 12, 14, 16]
    assert values(read(tmp_path, text, skip=["conflicting_rows"])) == list(range(12))


@pytest.mark.parametrize(
    ("header", "groups"),
    [("age", ["0-14", "0-4", "15+"]), ("age,sex", ["0-17,all", "18+,all", "all,F", "all,M"])],
)
def test_groups_that_overlap_are_not_added_up(tmp_path, header, groups):
    with pytest.raises(Refused, match="overlap"):
        read(tmp_path, broken_down(header, *groups), sum=True)


def test_a_total_under_any_name_is_not_added_to_its_parts(tmp_path):
    parts = (
        f"2021-03-0{d},{k},{n * d}\n"
        for d in range(1, 6)
        for k, n in zip("ABC", (1, 2, 3), strict=True)
    )
    with pytest.raises(Refused, match='"C" in column "lab" is the sum'):
        read(tmp_path, "date,lab,new_cases\n" + "".join(parts), sum=True)
