"""Sets up .venv on first use. `python run.py` opens Highwater; `python run.py test` tests it."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up() -> None:
    requirements = ROOT / "requirements.txt"
    installed = ENVIRONMENT / "installed.txt"
    wanted = requirements.read_bytes()
    if PYTHON.exists() and installed.exists() and installed.read_bytes() == wanted:
        return
    print("Setting up .venv. This happens once, and takes a few minutes.", flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt", clear=not PYTHON.exists())
        subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-r", requirements], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Setting up failed: {error}\nMend the cause shown above, and run this again.")
    installed.write_bytes(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Highwater needs Python 3.11 or newer.")
    set_up()
    if arguments[:1] == ["setup"]:
        return 0
    testing = arguments[:1] == ["test"]
    command = ["pytest", *arguments[1:]] if testing else ["evtcore", "app", *arguments]
    if os.name != "nt":  # become the program, so that stopping this process stops it
        os.chdir(ROOT)
        os.execv(PYTHON, [str(PYTHON), "-m", *command])
    try:
        return subprocess.call([PYTHON, "-m", *command], cwd=ROOT)
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
