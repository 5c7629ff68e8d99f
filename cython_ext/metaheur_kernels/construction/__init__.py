"""Ways to build a tour: from nothing, from fragments, or exactly."""
