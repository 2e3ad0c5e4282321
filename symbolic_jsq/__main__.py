"""Entry point of ``python -m symbolic_jsq``."""

from symbolic_jsq.cli import main

if __name__ == "__main__":
    main()
