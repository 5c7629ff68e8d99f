"""Tables of stops or of costs, from files and from Python objects alike."""
