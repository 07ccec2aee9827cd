#!/usr/bin/env python
"""`python manage.py X` is the same as `ptecalc X`."""

from ptecalc.cli import main

if __name__ == "__main__":
    main()
