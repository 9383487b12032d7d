import re

import pytest

from service.logs import without_secrets
from service.settings import load_settings
from tests.support import settings_page


def test_init_writes_the_defaults_and_never_overwrites(cli, home):
    defaults = load_settings(home)
    assert cli("init").exit_code == 0
    path = home / "wavecast.toml"
    before_sources, _, rest = path.read_text().partition("# [[sources]]")
    text = before_sources + rest[rest.index("\n\n") :]
    path.write_text(re.sub(r"(?m)^# (\w+ = (?!\.\.\.))", r"\1", text))
    assert "\nretries = 3" in path.read_text()
    assert load_settings(home) == defaults
    assert cli("init").exit_code == 1


def test_the_india_preset_has_archives_and_the_papers_scenarios(cli, home):
    cli("init", "--preset", "india")
    settings = load_settings(home)
    assert {source.archive for source in settings.sources} == {True}
    assert set(settings.scenarios.named) >= {"realistic", "ideal"}


def test_the_environment_overrides_the_file(home, monkeypatch):
    (home / "wavecast.toml").write_text("[download]\nretries = 1\ntimeout_seconds = 5")
    monkeypatch.setenv("WAVECAST_DOWNLOAD__RETRIES", "2")
    download = load_settings(home).download
    assert (download.retries, download.timeout_seconds) == (2, 5)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("[download]\nretrys = 1", "download.retrys: no such setting"), ("title = ", "line 1")],
)
def test_a_wrong_setting_is_named(cli, home, text, complaint):
    (home / "wavecast.toml").write_text(text + "\n")
    result = cli("run")
    assert (result.exit_code, complaint in result.stderr) == (2, True)


@pytest.mark.parametrize("password", ["hunter2", "hun@ter2", "hun/ter2"])
def test_no_password_reaches_an_error(cli, engine, monkeypatch, password):
    address = f"{engine.url.host}:{engine.url.port}"
    monkeypatch.setenv("WAVECAST_DATABASE_URL", f"postgresql://someone:{password}@{address}/db")
    result = cli("run")
    assert result.exit_code == 1
    assert "ter2" not in result.stderr


def test_logs_hide_secrets_that_libraries_quote():
    assert without_secrets("http://a:b@c/d?token=e&f=g") == "http://a:***@c/d?token=***&f=g"


def test_the_settings_page_is_current_and_its_example_is_valid(home):
    assert settings_page.PAGE.read_text() == settings_page.page_text()
    (home / "wavecast.toml").write_text(settings_page.PREFACE.split("```")[1].removeprefix("toml"))
    assert load_settings(home).schedule.timezone == "Europe/Warsaw"
