#!/usr/bin/env python3
"""The `sigeof` command, under the name that Django's users expect."""

from sigeof.cli import main

if __name__ == "__main__":
    main()
