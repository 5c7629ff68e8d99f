"""A route for people and other programs: as a file in each format, and as a picture."""
