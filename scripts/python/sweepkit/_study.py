"""run and load, and the study that they return."""

from __future__ import annotations

import hashlib
import html
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import Error
from ._grid import Grid
from ._host import Command

if TYPE_CHECKING:
    import pandas as pd

    from ._worker import Catch

_TEXT_COLUMNS = {"problem": str, "method": str}
_FORMULA_GUARD = r"^'(?=[\t\r\n]|\s*[-+=@＝＋－＠])"  # export puts it before a text such as -O2, for spreadsheets
_REPORT_HEIGHT = 720  # pixels, in a notebook


class Study:
    """A study in a database. It reads the runs that are there when it is asked."""

    def __init__(self, db: str | os.PathLike[str], grid: str | None, flags: Mapping[str, Any]) -> None:
        self.db = Path(db).absolute()
        self._grid = [] if grid is None else [grid]
        self._flags = {"db": self.db, **flags}

    def status(self) -> dict[str, Any]:
        """Return the JSON of `sweep status`: the counts, the leaders and the failures."""
        status: dict[str, Any] = json.loads(self._ask("status", format="json"))
        return status

    @property
    def best_params(self) -> dict[str, Any]:
        """The winner's parameters, where the study has one winner."""
        methods = [method for problem in self.status()["problems"] for method in problem["methods"]]
        if len(methods) > 1:
            raise Error(f"the study has {len(methods)} winners, one for each method on each problem; see winners()")
        if not methods[0]["final"]:
            raise Error("tuning is unfinished, so there is no winner yet; status() shows what leads")
        if methods[0]["params"] is None:
            raise Error("no configuration has a usable result on all its seeds; see status()")
        return dict(methods[0]["params"])

    def runs(self, **flags: Any) -> pd.DataFrame:
        """Return a row for each run, with the columns of `sweep export`."""
        import pandas as pd

        text = io.StringIO(self._ask("export", **flags))
        # Only an empty cell is missing: "None" and "NA" may be values of a parameter.
        frame = pd.read_csv(text, dtype=_TEXT_COLUMNS, float_precision="round_trip", keep_default_na=False, na_values=[""])
        return frame.replace(_FORMULA_GUARD, "", regex=True)

    def traces(self, **flags: Any) -> pd.DataFrame:
        """Return a row for each checkpoint of each run."""
        return self.runs(traces=True, **flags)

    def winners(self, **flags: Any) -> pd.DataFrame:
        """Return a row for each run of a winner."""
        return self.runs(winners=True, **flags)

    def report(self, format: str = "markdown", out: str | os.PathLike[str] | None = None, **flags: Any) -> str:
        """Return the report. With out, write it into that folder with its figures, and return its path."""
        text = self._ask("report", format=format, out=out, **flags)
        return text if out is None else text.rstrip("\n")

    def __repr__(self) -> str:
        return f"Study({str(self.db)!r})"

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles and scripts apart from the notebook's.
        # Without a base of its own, a link within the report would load the notebook there.
        page = html.escape(self.report("html").replace("<title>", '<base href="about:srcdoc"><title>', 1))
        return f'<iframe srcdoc="{page}" title="report" style="width: 100%; height: {_REPORT_HEIGHT}px; border: 0"></iframe>'

    def _ask(self, verb: str, **flags: Any) -> str:
        return Command([verb, *self._grid], {**self._flags, **flags}).run().checked()


def run(
    grid: Mapping[str, Any] | str | os.PathLike[str],
    db: str | os.PathLike[str] = "sweep.db",
    *,
    workers: int | None = None,
    catch: Catch = (),
    **flags: Any,
) -> Study:
    """Tune and confirm a grid, which is a dict, a file or the name of a built-in one.

    In a dict, a function may stand under `program`, under the `command` of a problem, or
    for a method. Only the runs that db lacks are done. Further keywords are the flags of
    `sweep run`, such as race, top and quiet.

    An exception in a function ends the call, and the finished runs stay in db. One that
    `catch` names only fails its own run.
    """
    flags.update(db=db, workers=workers)
    if isinstance(grid, Mapping):
        made = Grid({"name": "study", **grid} if not callable(grid.get("program")) else grid, stored=True)
        name = f"<grid {hashlib.sha256(made.text.encode()).hexdigest()[:12]}>"  # finds this study among the others in db
        in_process = "program" in grid and made.can_stay_in_process(workers)
        Command(["run", name], flags, made.text, made.servers, in_process, catch, libraries=made.libraries).run().checked()
    else:
        name = _grid_name(grid)
        Command(["run", name], flags).run().checked()
    return Study(db, name, {flag: flags.get(flag) for flag in ("problem", "method", "data_dir")})


def load(db: str | os.PathLike[str] = "sweep.db", grid: str | os.PathLike[str] | None = None, **flags: Any) -> Study:
    """Return the study that was last tuned in a database, or that of a grid's file or name.

    The keywords problem and method narrow it.
    """
    study = Study(db, None if grid is None else _grid_name(grid), flags)
    study.status()  # it raises if there is no such study
    return study


def _grid_name(grid: str | os.PathLike[str]) -> str:
    return os.path.abspath(grid) if os.path.isfile(grid) else os.fspath(grid)
