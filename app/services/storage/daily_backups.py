"""Keep a backup of each of the last few days on which a personal installation has run."""

from datetime import date
from pathlib import Path

KEPT_DAYS = 7


def path_for(data_dir: Path, day: date) -> Path:
    """Return where the backup of a day is kept."""
    return data_dir / "backups" / f"vodohin-{day:%Y-%m-%d}.zip"


def existing(data_dir: Path) -> list[Path]:
    """Return the automatic backups, the latest first."""
    return sorted((data_dir / "backups").glob("vodohin-????-??-??.zip"), reverse=True)


def delete_old(data_dir: Path) -> None:
    for path in existing(data_dir)[KEPT_DAYS:]:
        path.unlink(missing_ok=True)
