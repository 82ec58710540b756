"""The command line. Nothing heavy is imported until a command runs."""

from hybrid_mdao.cli.commands import main

__all__ = ["main"]
