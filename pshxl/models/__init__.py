"""Pure functions on numbers and arrays. They know no cell, file or host."""
