"""The sheets. A part is a module here whose `add(book)` writes one or a few sheets; examples list their parts."""
