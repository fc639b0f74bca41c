"""The synthetic demo plant."""

from pathlib import Path


def demo_files() -> dict[Path, bytes]:
    """Its files, by path within the folder, without what planning it in place leaves there."""
    demo = Path(__file__).with_name("demo")
    patterns = ("*.csv", "*/*.csv", "*.md", "*.toml")
    paths = sorted(path for pattern in patterns for path in demo.glob(pattern))
    return {path.relative_to(demo): path.read_bytes() for path in paths}
