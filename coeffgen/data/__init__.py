"""What needs NumPy: filtering arrays, reading tables and fitting modes."""
