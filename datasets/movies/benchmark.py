"""Measure the time and peak memory of rebuilding the movies from a generated file of ml-20m's size.

Run as ``python -m barrier.datasets.movies.benchmark``. It needs 600 MB of temporary disk space.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from barrier.datasets.core.measure import measure_extraction
from barrier.datasets.core.settings import default_config
from barrier.datasets.movies.generate import write_movies, write_ratings, write_year_rating

RATINGS, USERS, MOVIES = 20_000_263, 138_493, 27_278
LIMIT_GIB = 4


def main() -> int:
    argparse.ArgumentParser(prog="python -m barrier.datasets.movies.benchmark", description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        paths = {name: Path(scratch, name) for name in ("ratings", "movies", "year_rating")}
        genres = default_config("movies")["genres"]
        write_movies(paths["movies"], seed=0, movies=MOVIES, genres=genres)
        write_year_rating(paths["year_rating"], seed=0, movies=MOVIES, genres=genres)
        write_ratings(paths["ratings"], seed=0, movies=MOVIES, genres=genres, users=USERS, ratings=RATINGS)
        with paths["ratings"].open("rb") as stream:
            rows = sum(1 for _ in stream) - 1
        print(f"{rows:,} ratings, {paths['ratings'].stat().st_size / 1e6:.0f} MB", flush=True)
        kept, seconds, gib = measure_extraction("movies", paths, Path(scratch))
    print(f"{kept:,} movie vectors in {seconds:.0f} s of processor time")
    print(f"peak memory {gib:.2f} GiB; {LIMIT_GIB} is allowed")
    return 0 if gib <= LIMIT_GIB else 1


if __name__ == "__main__":
    sys.exit(main())
