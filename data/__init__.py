"""The synthetic demo plants."""

from pathlib import Path


def demo_files(name: str = "demo") -> dict[Path, bytes]:
    """A folder's files, by path within it, without what planning it in place leaves there."""
    demo = Path(__file__).with_name(name)
    patterns = ("*.csv", "*/*.csv", "*.md", "*.toml")
    paths = sorted(path for pattern in patterns for path in demo.glob(pattern))
    return {path.relative_to(demo): path.read_bytes() for path in paths}
