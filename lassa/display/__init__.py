"""Verdict cards, tables, flow diagrams, plots and reports."""
