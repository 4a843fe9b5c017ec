"""Blocks as HTML and PDF."""
