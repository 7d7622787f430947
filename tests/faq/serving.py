"""Starting `bsnlp-faq serve` on a free loopback port, for the tests and the benchmarks."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

COMMAND = [sys.executable, "-c", "import sys; from bsnlp.cli.main import faq_main; sys.exit(faq_main())"]


@contextmanager
def serving(*args, **environment):
    """Yield the process and its address, which ends in a slash."""
    process = subprocess.Popen(
        [*COMMAND, "serve", "--port", "0", *map(str, args)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env={name: value for name, value in os.environ.items() if name != "BSNLP_API_KEY"} | environment,
    )
    try:
        address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())
        assert address, process.communicate()[1]
        yield process, address[0]
    finally:
        process.terminate()
        process.communicate()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
