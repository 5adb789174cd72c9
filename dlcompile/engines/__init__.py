"""What runs rules: vectorised evaluation, model search, and the external engines."""
