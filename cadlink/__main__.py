"""`python -m cadlink`."""

from cadlink.cli import main

if __name__ == "__main__":
    main()
