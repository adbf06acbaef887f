"""The compiled walks. They see an objective only through its swap state."""
