"""A price taker with perfect foresight (ORNL 2015, section 3). `docs/dispatch.md` gives the model and the method."""
