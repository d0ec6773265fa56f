"""Print the versions of the libraries that a script imports, itself or through modules beside it.

It reads the script and does not run it, so it also finds imports within functions.
"""

from __future__ import annotations

import ast
import contextlib
import importlib
import importlib.metadata
import importlib.util
import json
import sys
import sysconfig
from pathlib import Path


def imported_by(path: Path) -> set[str]:
    """Return the top packages that a file names."""
    names = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module.partition(".")[0])
    return names


def version_of(name: str) -> str | None:
    """Return the version of a library, or None if it is absent, has none, or is Python's own."""
    spec = importlib.util.find_spec(name)
    if spec is None or not spec.has_location or name == "sweepkit":
        return None
    if str(spec.origin).startswith(sysconfig.get_path("stdlib")) and "-packages" not in str(spec.origin):
        return None
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        return importlib.metadata.version(name)
    version = getattr(importlib.import_module(name), "__version__", None)  # it is installed under another name
    return None if version is None else str(version)


def main() -> None:
    script = Path(sys.argv[1])
    files, seen, versions = [script], {"__main__"}, {}
    while files:
        for name in imported_by(files.pop()) - seen:
            seen.add(name)
            own = [*script.parent.glob(f"{name}.py"), *script.parent.glob(f"{name}/**/*.py")]
            files += own
            if not own and (version := version_of(name)):
                versions[name] = version
    print(json.dumps({"libraries": versions}))


if __name__ == "__main__":
    main()
