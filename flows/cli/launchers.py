"""Programs under X-13's own names that run `dessaz x13`, for clients such as statsmodels and R's seasonal."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from pathlib import Path

from flows.runtime.errors import InputError

NAMES = ("x13as", "x13as_ascii", "x13as_html", "x13ashtml", "x12a")
_MARK = "#!/bin/sh\n# dessaz in X-13's place\n"
_SCRIPT = """{mark}# Clients first run X-13 with no arguments, to see that it is there.
[ $# -gt 0 ] || {{ echo "Usage: {name} NAME [OUTPUT] [-s], or {name} -m METAFILE"; exit 0; }}
exec {python} -P -c 'import sys, flows.cli; sys.exit(flows.cli.main())' x13 --launched-as {name} "$@"
"""


def install(folder: Path, *, shadow: bool) -> None:
    if sys.platform == "win32":
        raise InputError("the launchers are shell scripts, and Windows clients look for x13as.exe; use WSL")
    path = [Path(each or ".").resolve() for each in os.get_exec_path()]
    later = path[path.index(folder.resolve()) + 1 :] if folder.resolve() in path else []
    for name in NAMES:
        if _is_another(folder / name):
            raise InputError(f"{folder / name} is another program, and was not replaced; name a new folder")
        hidden = shutil.which(name, path=os.pathsep.join(map(str, later)))
        if hidden and _is_another(Path(hidden)) and not shadow:
            raise InputError(
                f"{folder} is on the PATH, so a launcher there would hide {hidden}; "
                "name another folder, or add --shadow"
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name in NAMES:
        script = _SCRIPT.format(mark=_MARK, name=name, python=shlex.quote(sys.executable))
        (folder / name).write_text(script, encoding="utf-8")
        (folder / name).chmod(0o755)


def _is_another(program: Path) -> bool:
    if not program.is_file():
        return os.path.lexists(program)
    with program.open("rb") as file:
        return file.read(len(_MARK)) != _MARK.encode()
