extends:
  - recommended
rules:
  info-license: off # The project names none.
  info-license-strict: off
  operation-4xx-response: off # /health and /ready take no input, and need no key.
