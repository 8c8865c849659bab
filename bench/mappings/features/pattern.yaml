# Checks each row's SKU.
version: 1
extends: ../nested.yaml
fields:
  sku: { pattern: "[A-Z]{3}-[0-9]{5}" }
