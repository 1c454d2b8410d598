"""A job as a folder of its own, which the command reads back to the same problem."""

import os
import re
import shlex
from itertools import count
from pathlib import Path

from riskroute.app.transfer.uploads import safe_name
from riskroute.app.work import scenario_files
from riskroute.app.work.folder import Folder
from riskroute.app.work.reading import Reading
from riskroute.app.work.refusal import RefusalError
from riskroute.files.atomic import write_files
from riskroute.files.inputs import check_inside, same_file, with_companions
from riskroute.files.plan_format import problem_digest
from riskroute.model.plan import Plan
from riskroute.read.tables.text import MAX_FILE_BYTES
from riskroute.write.plan_file import plan_text

PLAN = "plan.json"
MOST_COPIED_BYTES = 2 * MAX_FILE_BYTES
_OF_A_DATASET = re.compile(r"\.(g?tiff?|geotiff?|hgt(\.zip|\.gz)?|gdbtabl[ex])$", re.I)
_OURS = {PLAN, *scenario_files.NAMES}


def save(
    reading: Reading, plan: Plan | None, folder: Folder, name: str, overwrite: bool
) -> list[str]:
    """Returns what the user should know of it."""
    if name != safe_name(name):
        raise RefusalError(
            'give the folder a plain name, with no dot first and none of / \\ : * ? " < > |',
            field="name",
        )
    target = folder.path(name)
    if os.path.lexists(target) and not (overwrite and target.is_dir()):
        raise RefusalError(f"{name} exists already", 409, field="name", exists=target.is_dir())
    contents, notices = bundle(reading, plan, folder, target)
    inputs = [own for _, path in reading.draft.files() for own in _parts(folder.path(path), folder)]
    for own, content in list(contents.items()):
        check_inside(path := target / own, target)
        if path.is_file() and path.read_bytes() == content:
            del contents[own]
        elif own in _OURS and any(same_file(path, each) for each in inputs):
            raise RefusalError(f"{name}/{own} is one of the job's files; choose another name")
    write_files({target / own: content for own, content in contents.items()})
    if plan is None and (target / PLAN).exists():
        notices.append(f"{name}/{PLAN} is an earlier plan, and not one for this scenario.")
    return notices


def bundle(
    reading: Reading, plan: Plan | None, folder: Folder, target: Path | None = None
) -> tuple[dict[str, bytes], list[str]]:
    """The folder's files by name. Given a `target`, what is very large stays where it is."""
    if reading.draft.is_empty:
        raise RefusalError("there is no job to save yet", 409)
    contents: dict[str, bytes] = {}
    notices: list[str] = []
    placed: dict[str, str] = {}
    taken = set(_OURS)

    def is_free(name: str, content: bytes) -> bool:
        """Saving over a folder replaces only the files that the app makes."""
        if name.casefold() in taken:
            return False
        if target is None or not os.path.lexists(path := target / name):
            return True
        check_inside(path, target)
        return (
            path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
        )

    def copy(name: str) -> str:
        if not (source := folder.path(name)).exists():
            raise RefusalError(f"{source}: no such file", 409)
        parts = _parts(source, folder)
        if sum(own.stat().st_size for own in parts) > MOST_COPIED_BYTES:
            if target is None:
                raise RefusalError(f"{source} is too large to pack; save the job instead", 413)
            if not source.is_relative_to(folder.work):
                notices.append(f"{source.name} is large, so the scenario names it where it is.")
                return Path(os.path.relpath(source, target)).as_posix()
        copies = {own.relative_to(source.parent).as_posix(): own.read_bytes() for own in parts}
        inside = next(
            own
            for own in map(_subfolder, count(1))
            if all(is_free(own + each, content) for each, content in copies.items())
        )
        contents.update({inside + own: content for own, content in copies.items()})
        taken.update((inside + own).casefold() for own in copies)
        return inside + source.name

    def put(name: str, text: str) -> str:
        contents[name] = text.encode()
        return name

    for _, name in reading.draft.files():
        placed[name] = placed.get(name) or copy(name)
    draft = reading.draft.renamed(placed.__getitem__)
    put(scenario_files.SCENARIO, scenario_files.scenario_text(draft, reading.geographic, put))
    if plan is not None:
        put(PLAN, plan_text(plan))
        if problem_digest(plan.problem) != reading.digest:
            notices.append(
                "The scenario was made from the plan, and gives a slightly different problem. "
                "Plan again and save to make the two agree."
            )
    return contents, notices


def quoted(path: str) -> str:
    """For this system's shell."""
    return f'"{path}"' if os.name == "nt" else shlex.quote(path)


def _subfolder(number: int) -> str:
    return f"files-{number}/" * (number > 1)


def _parts(path: Path, folder: Folder) -> list[Path]:
    """A file with its companions, or the rasters or tables in a folder."""
    walked = (Path(inside, name) for inside, _, names in os.walk(path) for name in names)
    mains = sorted(own for own in walked if _OF_A_DATASET.search(own.name)) or [path]
    parts = [own for main in mains for own in with_companions(main) if own.is_file()]
    for own in parts:
        check_inside(own, folder.root)
    return list({own.as_posix().casefold(): own for own in reversed(parts)}.values())[::-1]
