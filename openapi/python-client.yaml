# For openapi-python-client, which would otherwise leave out the workbook of GET /import/template.
content_type_overrides:
  application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: application/octet-stream
