"""The steps from the notebooks to the site. `tools/docs.py` is their command line."""
