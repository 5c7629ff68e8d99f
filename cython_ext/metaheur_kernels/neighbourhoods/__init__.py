"""The compiled neighbourhoods of tours."""
