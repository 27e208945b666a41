"""Starts `flowshop` with its own `app` and `solver`, also where PYTHONPATH holds others of those names."""

import sys
from importlib.util import find_spec
from pathlib import Path


def main() -> int:
    home = Path(__file__).parent
    origins = [getattr(find_spec(name), "origin", None) or "" for name in ("app", "solver")]
    if any(Path(origin).parent.parent != home for origin in origins):
        sys.path.insert(0, str(home))
    from app import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
