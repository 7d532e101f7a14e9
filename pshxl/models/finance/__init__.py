"""O&M, the yearly cash flow and the indicators drawn from it, for one plant or an array. See `docs/finance.md`."""
