"""One checker for each kind of claim: a function from a `Case` to a `Finding`, named after its kind."""
