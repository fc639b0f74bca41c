"""`python -m pmd` is the `pmd` command."""

from pmd.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
