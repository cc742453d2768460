# The generator knows no image types, and would leave the plot out.
content_type_overrides:
  image/svg+xml: text/plain
