"""One module or folder for each kind of result. `jobs.refit` lists them."""
