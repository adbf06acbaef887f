"""What the Snakemake rules need besides their steps."""
