"""Arrays, checks of arguments, atomic writes, memory, progress and compilation. Nothing here knows the problem."""
