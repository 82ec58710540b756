"""The command line. Nothing heavy is imported until a command runs."""

from hybrid_mdao.cli.entry import main

__all__ = ["main"]
