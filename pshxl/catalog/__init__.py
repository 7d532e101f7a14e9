"""The tables in `templates/`, as the objects that models and readers take."""
