"""Uses an installed bsnlp as a new user would, from an empty folder. The argument is the checkout."""

import json
import re
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import bsnlp


def run(*command: str, text: str = "") -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


checkout = Path(sys.argv[1])
assert checkout not in Path(bsnlp.__file__).parents
installed = {
    path.as_posix() for path in files("bsnlp") or () if not path.parts[0].endswith((".dist-info", ".."))
}
assert all(name.startswith("bsnlp/") for name in installed), "the wheel installs more than bsnlp/"
missing = set(run("git", "-C", str(checkout), "ls-files", "bsnlp").split()) - installed
assert not missing, f"the wheel lacks {missing}"

for block in re.findall(r"```python\n(.*?)```", (checkout / "README.md").read_text("utf-8"), re.DOTALL):
    exec(block)

review = "Pizza je odlična, ali konobar nije ljubazan.\n"
for expected, *arguments in (
    ("odličan", "tokenize"),
    ("Polarity=Neg", "tag"),
    ("nsubj", "parse"),
    ("negative", "sentiment", "predict"),
    ("konobar", "aspects", "-o", "-"),
    ("konobar", "keyphrases", "extract"),
):
    assert expected in run("bsnlp", *arguments, "--lang", "hr", text=review), arguments

with subprocess.Popen(
    ["bsnlp-faq", "serve", "--sample", "--port", "0"], stdout=subprocess.PIPE, text=True
) as server:
    try:
        assert server.stdout is not None
        address = next(
            found[0] for line in server.stdout if (found := re.search(r"http://127\.0\.0\.1:\d+", line))
        )
        fetch = build_opener(ProxyHandler({})).open
        assert b"<input" in fetch(address, timeout=60).read()
        assert json.load(fetch(f"{address}/search?q=zaboravljena+lozinka", timeout=60))["answered"]
    finally:
        server.terminate()
print("The installed wheel works.")
