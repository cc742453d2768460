# The generator knows no image or workbook types, and would leave those answers out.
content_type_overrides:
  image/svg+xml: text/plain
  application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: application/octet-stream
