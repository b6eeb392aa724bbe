"""From sessions to a report."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from ...sim.base.errors import InputError
from ..record.session import Session, find_sessions
from .groups import group_sessions
from .page import Chapter, check_target, figure_style, write_page
from .session import session_chapter


def write_report(
    sessions: Iterable[Session | str | Path],
    out: str | Path,
    ignore: Collection[str] = (),
    warn: Callable[[str], None] = lambda _: None,
) -> Path:
    """Write a report, and return its path. Its tables and figures go in the folder `<name>_files`.

    Args:
        sessions: Sessions, or folders that hold any number of them.
        out: An `.html` file, or a folder for `report.html`. Only an earlier report is ever replaced.
        ignore: Settings, as `--set` names them, in which the sessions of one study may differ.
        warn: Is told of sessions that were left out or kept apart, as the report itself says.
    """
    target = check_target(Path(out))
    groups, notes = group_sessions(_opened(sessions), ignore)
    for note in (*notes, *(note for group in groups for note in group.notes)):
        warn(note)
    chapters: list[Chapter] = []
    with figure_style():
        for group in groups:
            if len(group.sessions) == 1:
                chapters.append(session_chapter(group.sessions[0], group.notes))
            else:
                from .study.chapter import study_chapter  # It loads scipy.stats.

                chapters.append(study_chapter(group))
        write_page(target, chapters, notes)
    return target


def _opened(given: Iterable[Session | str | Path]) -> list[Session]:
    sessions: dict[Path, Session] = {}
    for each in [given] if isinstance(given, Session | str | Path) else given:
        for session in [each] if isinstance(each, Session) else map(Session, find_sessions(Path(each))):
            sessions.setdefault(session.folder.resolve(), session)
    if not sessions:
        raise InputError("there is no session to report on. Give at least one.")
    return list(sessions.values())
