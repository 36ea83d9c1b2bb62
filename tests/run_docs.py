"""Run the commands of the README and docs/ against the qpfree on PATH: run_docs.py ROOT

Each page runs in a folder of its own, in which ./run is that qpfree. Blocks marked sh are run, and
one whose first line is a comment with a file name is saved under it. Blocks marked console (which
install, take minutes or need a cluster) are not run.
"""
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def run_page(page, root):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for shipped in ("examples", "experiments", "tests"):
            (folder / shipped).symlink_to(root / shipped)
        (folder / "run").symlink_to(shutil.which("qpfree"))
        for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S):
            named = re.match(r"# (\S+\.\w+)\n", text)
            if named:
                (folder / named[1]).write_text(text)
            elif language == "sh":
                subprocess.run(["bash", "-ex", "-o", "pipefail", "-c", text], cwd=name, check=True)
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), f"{page.name} links to {target}"


if __name__ == "__main__":
    source = Path(sys.argv[1]).resolve()
    for path in [source / "README.md", *sorted(source.glob("docs/*.md"))]:
        run_page(path, source)
