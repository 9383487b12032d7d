import re

import pytest

from service.report import site
from service.report.pages import Pages
from service.report.site import write_report


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_empty_database_gives_a_report_that_says_what_to_do(cli, home):
    done = cli("report")
    assert done.exit_code == 0
    assert done.stdout.strip() == str(home / "report" / "index.html")
    assert "No counts are loaded yet" in (home / "report" / "index.html").read_text()


def test_cases_that_were_loaded_but_not_run_have_a_page(cli, home):
    rows = "".join(f"2021-01-{day:02},Goa,{day * 9}\n" for day in range(1, 20))
    (home / "cases.csv").write_text(f"date,region,total_cases\n{rows}")
    cli("ingest", home / "cases.csv")
    assert cli("report").exit_code == 0
    (page,) = (home / "report" / "regions").iterdir()
    assert "There is no current forecast for Goa" in page.read_text()


def test_every_link_leads_to_a_file_of_the_report(simulated_home, tmp_path, monkeypatch):
    monkeypatch.setattr(site, "BATCH", 2)
    write_report(simulated_home, tmp_path)
    linked = {
        (page.parent / link).resolve()
        for page in tmp_path.rglob("*.html")
        for link in re.findall(r'(?:href|src)="(?!data:|#)(.*?)[#"]', page.read_text("utf-8"))
    }
    assert linked == set(contents(tmp_path)) - {tmp_path / site.MANIFEST}
    assert len([page for page in (tmp_path / "regions").iterdir() if "." not in page.stem]) == 5


def test_a_new_report_replaces_only_its_own_files(cli, patchy_home, tmp_path):
    folder = write_report(patchy_home, tmp_path / "out").parent
    others = [folder / "regions" / "notes.html", tmp_path / "outside.txt"]
    for path in others:
        path.write_text("mine")
    with (folder / site.MANIFEST).open("a") as manifest:
        manifest.write("\n../outside.txt\n")
    assert cli("report", "--out", folder).exit_code == 0
    assert list((folder / "regions").iterdir()) == others[:1]
    assert [path.read_text() for path in others] == ["mine", "mine"]
    assert "No counts are loaded yet" in (folder / "index.html").read_text()


@pytest.mark.parametrize("out", [".", "index.html"])
def test_somebody_elses_file_is_not_overwritten(cli, tmp_path, out):
    (tmp_path / "index.html").write_text("mine")
    done = cli("report", "--out", tmp_path / out)
    assert done.exit_code == 1
    assert "--out" in done.stderr
    assert (tmp_path / "index.html").read_text() == "mine"


def test_a_failure_leaves_the_older_report(patchy_home, tmp_path, monkeypatch):
    def fail(*_arguments):
        raise OSError("The disk is full")

    write_report(patchy_home, tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(Pages, "region", fail)
    with pytest.raises(OSError, match="full"):
        write_report(patchy_home, tmp_path)
    assert contents(tmp_path) == before
