"""The one folder that the app may read, and the corner of it that the app writes by itself."""

import json
import os
import re
import shutil
import sqlite3
from pathlib import Path
from typing import Any

from riskroute.files.atomic import write_file
from riskroute.files.inputs import check_inside
from riskroute.runtime.errors import InputError

WORK = ".riskroute"
MOST_SERVERS = 9


class Folder:
    """Files go by their paths from `root`, with /. Each server of a folder has its own `work`."""

    def __init__(self, root: Path) -> None:
        self.root = Path(os.path.realpath(root))
        for number in range(1, MOST_SERVERS + 1):
            self.work = self.root / (WORK if number == 1 else f"{WORK}-{number}")
            if self._claim():
                break
        else:
            raise InputError(f"{self.root} is in use by {MOST_SERVERS} other apps; stop one")
        self.write(".gitignore", "*\n")
        own = rf"{re.escape(WORK)}[-\d]*[/\\]((uploads|drawn|downloads)[/\\]\w+[/\\])?"
        self._prefix = re.compile(rf"{re.escape(str(self.root).rstrip(os.sep))}[/\\]({own})?")

    def _claim(self) -> bool:
        """SQLite's lock works on every system, and ends with its process."""
        if self.work.is_symlink():
            raise InputError(f"{self.work} is a link, and the app keeps its work there; remove it")
        try:
            self.work.mkdir(exist_ok=True)
            self._lock = sqlite3.connect(self.own("lock"), timeout=0, check_same_thread=False)
            self._lock.execute("BEGIN EXCLUSIVE")
        except (OSError, sqlite3.Error) as error:
            if "locked" in str(error):
                self._lock.close()
                return False
            raise InputError(
                f"{self.work} cannot be written, and the app keeps its work there: "
                f"{getattr(error, 'strerror', error)}; start it in a folder of your own"
            ) from None
        return True

    def close(self) -> None:
        self._lock.close()

    def path(self, name: str) -> Path:
        path = Path(os.path.normpath(self.root / name))
        check_inside(path, self.root)
        return path

    def name_of(self, path: Path) -> str:
        """A link to a file keeps its own name, by which its companions are found."""
        check_inside(path, self.root)
        real = Path(os.path.realpath(path.parent), path.name)
        if path.name == ".." or not real.is_relative_to(self.root):
            real = Path(os.path.realpath(path))
        name = real.relative_to(self.root).as_posix()
        if not is_nameable(name):
            raise InputError(f"a scenario cannot name {name!r}; rename it")
        return name

    def own(self, name: str) -> Path:
        check_inside(self.work / name, self.work)
        return self.work / name

    def write(self, name: str, content: str | bytes) -> Path:
        write_file(path := self.own(name), content)
        return path

    def store(self, name: str, content: object) -> None:
        self.write(name, json.dumps(content, allow_nan=False))

    def recall(self, name: str) -> Any:
        """None if it is absent or damaged."""
        try:
            return json.loads(self.own(name).read_bytes())
        except (OSError, ValueError, RecursionError):
            return None

    def discard(self, name: str) -> None:
        check_inside((path := self.work / name).parent, self.work)
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)

    def shortened(self, message: str) -> str:
        """With files under the names that the user knows."""
        return self._prefix.sub("", message)


def is_nameable(name: str) -> bool:
    """A scenario is UTF-8, and its reader trims names and takes a backslash for a slash."""
    return name == name.strip() and not re.search(r"[\\\ud800-\udfff]", name)
