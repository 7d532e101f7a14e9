"""Drawing uncertain inputs, and summing up the results."""
