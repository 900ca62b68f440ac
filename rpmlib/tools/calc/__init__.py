"""`rpmlib calc` for a table: what its headings mean, from its rows to recipes, and the run."""
