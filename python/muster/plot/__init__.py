"""Plots, animations and HTML reports from the result folders that muster writes."""
