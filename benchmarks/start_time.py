"""The time that `metrolab --help` and `metrolab demo` take, each beside a bare `import numpy`."""

import sys
import tempfile
from pathlib import Path

from common import METROLAB, medians_in_turn

NUMPY = [sys.executable, "-c", "import numpy"]
HELP_LIMIT, DEMO_LIMIT_S = 2.5, 10


def main(folder: Path) -> int:
    helping, numpy = medians_in_turn([[*METROLAB, "--help"], NUMPY], folder, 15)
    ratio = helping / numpy
    print(
        f"--help {helping:.3f} s, {ratio:.2f} times `import numpy` ({numpy:.3f} s) (limit {HELP_LIMIT} times)"
    )
    demo, numpy = medians_in_turn([[*METROLAB, "demo", "--lab", "."], NUMPY], folder, 5)
    print(
        f"demo {demo:.1f} s (limit {DEMO_LIMIT_S} s), {demo / numpy:.0f} times `import numpy` ({numpy:.3f} s)"
    )
    return int(ratio > HELP_LIMIT or demo >= DEMO_LIMIT_S)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
