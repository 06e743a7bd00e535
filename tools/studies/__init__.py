"""What the harness of claims does not measure: named tests, power, and data that are misread."""
