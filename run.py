"""Set up a private environment in .venv, then serve the sample FAQ or run the tests.

    python3 run.py serve [options of bsnlp-faq serve]
    python3 run.py test  [options of pytest]
    python3 run.py bench [options of pytest]

The set-up is repeated only when the dependencies or a compiled kernel have changed.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
# The extra that each job needs, and its command.
JOBS = {
    "serve": ("", ["bsnlp-faq", "serve", "--sample"]),
    "test": ("[test]", ["python", "-m", "pytest"]),
    "bench": ("[bench]", ["python", "-m", "pytest", "-m", "benchmark"]),
}


def install(extra: str) -> None:
    sources = [ROOT / "pyproject.toml", *sorted(ROOT.glob("bsnlp/**/*.p[xy][dix]"))]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extra}"
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing bsnlp into .venv; the first time takes a few minutes.", file=sys.stderr, flush=True)
    if not (SCRIPTS / ("pip.exe" if os.name == "nt" else "pip")).exists():
        venv.create(ENVIRONMENT, with_pip=True)
    command = [str(SCRIPTS / "python"), "-m", "pip", "install", "--quiet", "--editable", f".{extra}"]
    if subprocess.call(command, cwd=ROOT):
        sys.exit("The installation failed; see pip's message above. bsnlp needs a C and C++ compiler.")
    stamp.write_text(digest)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (any Python may be asked to run this file)
        sys.exit("bsnlp needs Python 3.11 or later. Run this file with a newer one.")
    if len(sys.argv) < 2 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    extra, (program, *arguments) = JOBS[sys.argv[1]]
    install(extra)
    os.chdir(ROOT)
    command = [str(SCRIPTS / program), *arguments, *sys.argv[2:]]
    if os.name != "nt":
        # Replacing this process hands Ctrl-C and other signals straight to the job.
        os.execv(command[0], command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
