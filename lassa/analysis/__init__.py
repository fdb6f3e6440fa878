"""Equilibria, next generation, stability, sensitivity and simulation of a model."""
