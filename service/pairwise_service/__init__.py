"""The REST service and the command line. This package has no public Python interface."""
