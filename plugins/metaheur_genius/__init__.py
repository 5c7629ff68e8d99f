"""GENIUS, alone and with variable neighbourhoods."""
