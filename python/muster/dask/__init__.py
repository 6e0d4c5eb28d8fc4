"""Runs a sweep or a race on a Dask cluster."""
