"""The time that `metrolab demo` takes, beside a bare `import numpy` in the same run."""

import statistics
import subprocess
import sys
import tempfile
import time

LIMIT_S = 10


def seconds(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - began


def main() -> int:
    pairs = [
        (seconds("-m", "metrolab", "demo", "--lab", "."), seconds("-c", "import numpy")) for _ in range(5)
    ]
    demo, numpy = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"demo {demo:.1f} s (limit {LIMIT_S} s), {demo / numpy:.0f} times `import numpy` ({numpy:.2f} s)")
    return int(demo >= LIMIT_S)


if __name__ == "__main__":
    sys.exit(main())
