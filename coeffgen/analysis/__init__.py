"""What can be said of a value: certificates, error terms, response, rounding and bounds."""
