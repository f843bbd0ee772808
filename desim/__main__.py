"""`python -m desim` is the `desim` command."""

from importlib import import_module

raise SystemExit(import_module("desim.cli.main").main())
