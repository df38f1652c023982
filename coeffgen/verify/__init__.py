"""Comparing the engine with printed tables: the papers', and the user's own."""

from coeffgen.verify.compare import verify

__all__ = ["verify"]
