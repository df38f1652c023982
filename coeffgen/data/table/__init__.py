"""Tables as people save them: reading them without misreading, and writing them back."""
