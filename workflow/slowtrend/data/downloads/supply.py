"""Which of the publishers' files a run can have, decided before any job starts."""

import os
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlsplit

from slowtrend.common.setting_types import DataSettings
from slowtrend.data.downloads.sources import (
    DataUnavailable,
    Unreachable,
    address,
    fetch,
    known_source,
    locate,
)

Need = tuple[str, ...]  # the names of files of which any one will do, the preferred first


class Supply:
    """Looks for a file in the user's folder, then in the cache, and then at its publisher.

    Args:
        settings: the config's `data` section.
    """

    def __init__(self, settings: DataSettings, *, may_download: bool = True) -> None:
        folder = settings["dir"] or os.environ.get("SLOWTREND_DATA")
        self.folder = Path(folder).expanduser() if folder else None
        self.cache = Path(settings["cache"]).expanduser()
        self._settings, self._may_download = settings, may_download
        self._failures: dict[str, str] = {}  # by file, or by host if that gave no answer
        self.why_not_downloaded = ""  # the reason for the first failure

    def path(self, *names: str) -> Path:
        """Where the first of these alternative files is, or else where a download would put it."""
        found = (locate(name, self.folder, self.cache) for name in names)
        return next(filter(None, found), self.cache / names[0])

    def obtain(self, needs: Iterable[Need]) -> str | None:
        """Download what is missing. Returns None if all is now here, and otherwise why not."""
        causes = {}
        for names in needs:
            cause = self._obtain_one(names)
            if cause:
                causes[names[0]] = cause
        if not causes:
            return None
        searched = f"{self.cache}"
        if self.folder:
            state = "" if self.folder.is_dir() else " (no such folder)"
            searched = f"{self.folder}{state} or {searched}"
        return f"{', '.join(causes)} not found in {searched}; {next(iter(causes.values()))}"

    def refresh(self) -> list[str]:
        """Download every cached file again. Returns why each that failed keeps its old copy."""
        files = sorted(self.cache.glob("*")) if self._may_download else []
        causes = (self._download(file.name) for file in files if known_source(file.name))
        return list(dict.fromkeys(filter(None, causes)))

    def _obtain_one(self, names: Need) -> str | None:
        if self.path(*names).exists():
            return None
        causes = []
        for name in filter(known_source, names):
            cause = self._download(name)
            if cause is None:
                return None
            causes.append(cause)
        return causes[0] if causes else f"no publisher serves {names[0]}"

    def _download(self, name: str) -> str | None:
        """Download a file, and return None or else why that failed.

        Nothing that failed is tried again, so a dead server costs one time-out.
        """
        if not self._may_download:
            return "downloads are left to the main process"
        timeout, retries = self._settings["timeout"], self._settings["retries"]
        mirror = self._settings["mirror"]
        host = urlsplit(address(name, mirror)).netloc
        earlier = self._failures.get(name) or self._failures.get(host)
        if earlier:
            return earlier
        try:
            fetch(name, self.cache, timeout=timeout, retries=retries, mirror=mirror)
        except DataUnavailable as error:
            self._failures[host if isinstance(error, Unreachable) else name] = str(error)
            self.why_not_downloaded = self.why_not_downloaded or error.reason
            return str(error)
        return None
