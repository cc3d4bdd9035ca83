"""Set everything up, then build, open or test the handbook. Needs only Python 3.11 or later.

python run.py book      build the site and open it
python run.py lab       open the notebooks in JupyterLab
python run.py test      run the tests, notebooks included
python run.py quick     run a sample of the library's tests, in under a minute
python run.py library   run the library's tests alone, with no browser and no notebooks
python run.py oldest    the same, with the oldest dependencies that pyproject.toml allows
python run.py newest    the same, with the newest
python run.py pdf       print the book to one PDF (needs Chromium, Chrome or Edge)
python run.py exercises DIR   write the notebooks without their solutions
python run.py lint      run ruff and mypy
python run.py refresh   run the notebooks and store their outputs

Further arguments go to the command, as in: python run.py book --no-open
"""

import hashlib
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON_IN_VENV = "Scripts/python.exe" if os.name == "nt" else "bin/python"
PYTHON = VENV / PYTHON_IN_VENV
PYTEST = "pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder"
# --ignore=chapters would not do: pytest never ignores a folder that testpaths names.
LIBRARY_TESTS = f"{PYTEST} -o 'testpaths=tests mafilters' --ignore=tests/book -m 'not browser'"
# The tests already use every core, and BLAS's own threads would only wait for each other.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

# For each command: the lock file that it needs, and the modules that it runs.
COMMANDS = {
    "book": ("book", ["mafilters book"]),
    "lab": ("book", ["mafilters lab"]),
    "exercises": ("book", ["mafilters exercises"]),
    "pdf": ("dev", ["mafilters pdf"]),
    "refresh": ("book", ["mafilters._book.notebooks"]),
    "test": ("dev", [PYTEST]),
    "quick": ("dev", [f"{LIBRARY_TESTS} --quick"]),
    "library": ("dev", [LIBRARY_TESTS]),
    "lint": ("dev", ["ruff check", "ruff format --check", "mypy"]),
}
UNLOCKED = ("oldest", "newest")


def venv_suits_this_python() -> bool:
    """Tell whether .venv still works, and has the same version of Python as this script."""
    # After an upgrade in place it still starts, but no longer finds its packages.
    probe = [str(PYTHON), "-c", "import pip, sys; print(sys.version_info[:2])"]
    try:
        answer = subprocess.run(probe, capture_output=True).stdout
    except OSError:
        return False
    return answer.strip() == str(sys.version_info[:2]).encode()


def install(lock_name: str) -> None:
    """Install a lock file's versions, unless they are already there."""
    lock = ROOT / "requirements" / f"{lock_name}.txt"
    inputs = lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted, stamp = hashlib.sha256(inputs).hexdigest(), VENV / f"{lock_name}.installed"
    if not any(VENV.glob("*.installed")) or not venv_suits_this_python():
        version = sys.version.split()[0]
        print(f"Making a virtual environment for Python {version} in {VENV}", flush=True)
        subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)], check=True)
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {lock.relative_to(ROOT)}; this happens once", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--no-deps"]
    subprocess.run([*pip, "--requirement", str(lock), "--editable", "."], cwd=ROOT, check=True)
    stamp.write_text(wanted)


def oldest_pins() -> list[str]:
    """Hold each dependency of the library to the oldest series that it allows."""
    import tomllib  # only here, so that an older Python gets as far as our message

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    floors = [*project["dependencies"], *project["optional-dependencies"]["excel"]]
    # "1.24" becomes "~=1.24.0", which is the last mended release of 1.24.
    pairs = (floor.split(">=") for floor in floors)
    return [f"{name}~={version}{'.0' * (2 - version.count('.'))}" for name, version in pairs]


def test_unlocked(wanted: list[str], arguments: list[str]) -> None:
    """Run the library's tests in an environment of their own, without the lock files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        python = [str(Path(folder, PYTHON_IN_VENV)), "-m"]
        for command in (
            [sys.executable, "-m", "venv", folder],
            [*python, "pip", "install", "--prefer-binary", "--editable", *wanted],
            [*python, *shlex.split(LIBRARY_TESTS), *arguments],
        ):
            subprocess.run(command, cwd=ROOT, env={**ONE_THREAD, **os.environ}, check=True)


def run(name: str, arguments: list[str]) -> None:
    if name in UNLOCKED:
        test_unlocked([".[test]", *oldest_pins()] if name == "oldest" else [".[dev]"], arguments)
        return
    lock_name, steps = COMMANDS[name]
    install(lock_name)
    for step in steps:
        environment = {**ONE_THREAD, **os.environ} if step.startswith(PYTEST) else None
        command = [str(PYTHON), "-m", *shlex.split(step), *arguments]
        subprocess.run(command, cwd=ROOT, env=environment, check=True)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"This is Python {sys.version.split()[0]}; the handbook needs 3.11 or later.")
    if not arguments or arguments[0] not in (*COMMANDS, *UNLOCKED):
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    try:
        run(arguments[0], arguments[1:])
    except subprocess.CalledProcessError as error:
        return error.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
