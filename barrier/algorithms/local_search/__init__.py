"""What the paper's three algorithms share: the potential, the exchanges, the guesses and the pairs."""
