"""Arithmetic: quantities, factors, traced lines, rounding and totals. No Django."""
