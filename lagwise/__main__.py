"""`python -m lagwise`, for where the `lagwise` command is not on the path."""

from lagwise.cli import main

if __name__ == "__main__":
    main()
