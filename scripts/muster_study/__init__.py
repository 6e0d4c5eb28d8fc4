"""The study in results/study: which algorithm to use, and why."""
