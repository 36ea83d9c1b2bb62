"""Write api.md from the public headers and options.md from the program's own lists.

Usage: python3 scripts/reference.py build/qpfree docs
"""
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADERS = ["problem", "options", "solver", "certificate", "nl", "trace", "strategy", "iterate",
           "registry", "matrix", "factor", "base"]
API_INTRO = """# API reference

`#include <qpfree/qpfree.h>` gives all of this; [the library](library.md) and
[plugins](plugins.md) explain its use. A pointer argument must not be NULL unless its function says
so; a `GError **` always may be. `scripts/reference.py` writes this page from the headers.
"""
OPTIONS_INTRO = """# Options

The same `key=value` words serve the command line, AMPL, experiment files and the C API. An explicit
option beats the preset, whatever their order. `qpfree list` prints these tables, and
`scripts/reference.py` writes this page from it.
"""


def prose(comment: str) -> str:
    lines = [re.sub(r"^\s*(/\*|\*(?!/)) ?|\s*\*/$", "", line) for line in comment.splitlines()]
    return "\n".join(lines).replace("<", "&lt;")


def header_section(name: str) -> str:
    text = next(ROOT.glob(f"*/include/qpfree/{name}.h")).read_text()
    body = text[text.index("G_BEGIN_DECLS\n") + len("G_BEGIN_DECLS\n"):text.rindex("G_END_DECLS")]
    parts = [f"## qpfree/{name}.h", prose(text[:text.index("*/") + 2])]
    for item in re.split(r"\n\n(?=\S)", body.strip()):
        comment = re.match(r"/\*.*?\*/\n", item, re.S)
        code = item[comment.end():] if comment else item
        if "QPF_API" in code and not comment and not code.startswith("#"):
            sys.exit(f"{name}.h: no contract for {code}")
        if not code.startswith(("G_DEFINE", "#define QPF_API")):
            parts.append("```c\n" + code.replace("QPF_API ", "") + "\n```")
            parts += [prose(comment[0])] if comment else []
    return "\n\n".join(parts)


def listing(program: str, topic: str) -> list[str]:
    environment = {key: value for key, value in os.environ.items() if key != "QPFREE_PLUGIN_PATH"}
    return subprocess.check_output([program, "list", topic], text=True,
                                   env=environment).splitlines()


def table(headings: list[str], rows: list[list[str]]) -> str:
    cells = [[f"`{row[0]}`", *row[1:]] for row in rows]
    lines = [headings, ["---"] * len(headings), *cells]
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in line) + " |"
                     for line in lines)


def options_page(program: str) -> str:
    presets = [line.strip() for line in listing(program, "presets")]
    sections = {
        "Options": table(["Key and default", "Meaning"],
                         [line.split(None, 1) for line in listing(program, "options")]),
        "Strategies": table(["Option", "Strategy"],
                            [line.split(None, 1) for line in listing(program, "strategies")]),
        "Presets": table(["Preset", "Meaning", "Options"],
                         [[*title.split(None, 1), f"`{words}`"]
                          for title, words in zip(presets[::2], presets[1::2])]),
        "Built-in problems": table(["Name", "Set", "Problem"],
                                   [line.split(None, 2) for line in listing(program, "problems")]),
    }
    return OPTIONS_INTRO + "".join(f"\n## {title}\n\n{text}\n" for title, text in sections.items())


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    (folder / "api.md").write_text(API_INTRO + "".join(f"\n{header_section(h)}\n" for h in HEADERS))
    (folder / "options.md").write_text(options_page(sys.argv[1]))
