"""The views timeline and region_cases, and early rises among the alerts. No table changes."""

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    pass
