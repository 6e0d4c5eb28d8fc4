"""Runs a muster sweep on a Dask cluster."""
