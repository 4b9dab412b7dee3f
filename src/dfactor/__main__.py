"""``python -m dfactor`` is the command ``dfactor``."""

from dfactor.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
