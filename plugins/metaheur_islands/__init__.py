"""Island models."""
