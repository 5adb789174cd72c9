"""`python -m dlcompile` is the `dlcompile` command."""

from dlcompile.cli import main

if __name__ == "__main__":
    main()
