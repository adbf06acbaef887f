"""The picture of an answer, as a figure and as a page."""
