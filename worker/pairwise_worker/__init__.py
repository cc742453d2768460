"""Jobs, and the workers that run them. This package has no public Python interface."""
