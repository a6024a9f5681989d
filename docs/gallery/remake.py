"""Remakes the gallery's pictures: python docs/gallery/remake.py [PATH_TO_FISHSWEEP]

It runs the command that docs/figures.md shows under each picture, and shrinks the PNG with Pillow.
"""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

GALLERY = Path(__file__).resolve().parent
WIDTH = 1200
ENTRY = re.compile(r"!\[[^]]*\]\(gallery/(\w+)\.png\)\s+```sh\nfishsweep (.+?)\n```", re.DOTALL)


def main() -> None:
    program = [str(Path(path).resolve()) for path in sys.argv[1:]]
    program = program or ["cargo", "run", "--release", "--quiet", "--"]
    for name, command in ENTRY.findall((GALLERY.parent / "figures.md").read_text()):
        arguments = shlex.split(command.replace("\\\n", ""))
        with tempfile.TemporaryDirectory() as folder:
            options = ["-o", folder, "--quiet"]
            subprocess.run([*program, *arguments, *options], check=True, cwd=GALLERY.parents[1])
            with Image.open(Path(folder, "figures", f"{name}.png")) as full:
                size = (WIDTH, full.height * WIDTH // full.width)
                small = full.resize(size, Image.Resampling.HAMMING)
        reduced = small.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        reduced.save(GALLERY / f"{name}.png", optimize=True)
        print(f"{name}.png")


if __name__ == "__main__":
    main()
