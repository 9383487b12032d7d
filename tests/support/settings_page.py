"""docs/settings.md from the settings' descriptions. Running this module rewrites it."""

from pathlib import Path

from pydantic import BaseModel

from jobs.options.sources import Source
from service.settings import Settings
from service.template import default_text, sections

PAGE = Path(__file__).resolve().parents[2] / "docs" / "settings.md"
PREFACE = """# Settings

A home is the folder that holds one outbreak's `wavecast.toml`: `--home`, else `WAVECAST_HOME`, else
the current folder. It needs no settings file to start. `wavecast init` writes a commented one, and
an unknown setting is an error.

An environment variable overrides the file: `WAVECAST_DATABASE_URL` is `database_url`, and
`WAVECAST_SCHEDULE__CRON` is `cron` in `[schedule]`. Keep secrets there.

```toml
title = "Measles in the north"

[[sources]]
location = "incoming"

[schedule]
cron = "30 6 * * *"
timezone = "Europe/Warsaw"
```

This page is generated from the settings' descriptions by `python -m tests.support.settings_page`.
"""


def page_text():
    top_level = {
        name: field
        for name, field in Settings.model_fields.items()
        if name != "sources" and not isinstance(field.default, BaseModel)
    }
    parts = [PREFACE, table("Top level", "", top_level)]
    for title, section in [("[sources]", Source), *sections()]:
        parts.append(table(f"`[{title}]`", section.__doc__, section.model_fields))
    return "\n".join(parts)


def table(title, description, fields):
    lines = [f"## {title}", "", *([description, ""] if description else [])]
    lines += ["| setting | default | meaning |", "|---|---|---|"]
    for name, field in sorted(fields.items(), key=lambda item: not item[1].is_required()):
        default = f"`{text}`" if (text := default_text(field)) else ""
        meaning = " ".join(field.description.split())
        lines.append(f"| `{name}` | {'required' if field.is_required() else default} | {meaning} |")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    PAGE.write_text(page_text())
