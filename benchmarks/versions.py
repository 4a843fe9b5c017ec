"""The `dessaz` command of this checkout, and that of the first release, installed beside it."""

import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

BEFORE = "e627ee9"
NOW = Path(sys.executable).with_name("dessaz")


def installed(folder):
    """With the versions of its own lock file. A folder that already holds the install is left as it is."""
    command = folder.absolute() / ".venv" / "bin" / "dessaz"
    if command.exists():
        return command
    if folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} holds something other than an install of {BEFORE}; name an empty folder")
    archive = subprocess.check_output(["git", "archive", BEFORE], cwd=Path(__file__).parents[1])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.run(
        [os.environ.get("UV", "uv"), "sync", "--quiet", "--frozen", "--no-dev", "--python", sys.executable],
        cwd=folder,
        env=os.environ | dict.fromkeys(("UV_PROJECT_ENVIRONMENT", "VIRTUAL_ENV"), str(command.parents[1])),
        check=True,
    )
    return command
