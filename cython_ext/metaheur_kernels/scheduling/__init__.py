"""Routes with time windows and precedence: their rules, their state, and the moves on them."""
