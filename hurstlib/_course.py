"""Lay out the notebooks and the book's sources outside the installed package."""

import json
import re
from pathlib import Path

_PARTS = ("_config.yml", "_toc.yml", "book", "notebooks")
_SOLUTION = re.compile(
    r"\s*<details>\s*<summary>Solution</summary>.*?</details>", re.DOTALL
)


def copy_course(folder: str | Path, *, student: bool = False) -> list[Path]:
    """Copy the course into ``folder``, and list the files. If one exists, nothing is written."""
    package = Path(__file__).parent
    root = package / "_material" if (package / "_material").is_dir() else package.parent
    names = [
        path.relative_to(root)
        for part in _PARTS
        for path in [root / part, *sorted((root / part).rglob("*"))]
        if path.is_file()
    ]
    names = [n for n in names if not any(p.startswith((".", "__")) for p in n.parts)]
    targets = [Path(folder) / name for name in names]
    taken = [path for path in targets if path.exists() or path.is_symlink()]
    taken += [
        up for path in targets for up in path.parents if up.exists() and not up.is_dir()
    ]
    if taken:
        raise ValueError(
            f"{taken[0]} exists already. Nothing was copied: choose a new folder."
        )
    for name, target in zip(names, targets, strict=True):
        content = (root / name).read_bytes()
        target.parent.mkdir(parents=True, exist_ok=True)
        has_solutions = name.suffix == ".ipynb"
        target.write_bytes(_unsolved(content) if student and has_solutions else content)
    return targets


def _unsolved(content: bytes) -> bytes:
    notebook = json.loads(content)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            text = _SOLUTION.sub("", "".join(cell["source"]))
            cell["source"] = text.splitlines(keepends=True)
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"
