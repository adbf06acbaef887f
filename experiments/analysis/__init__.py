"""Judge the paper's claims from the tables of runs."""
