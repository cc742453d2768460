"""The REST API: the application, its routes and what runs around them."""
