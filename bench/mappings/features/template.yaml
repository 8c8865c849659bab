# Joins two values in each row.
version: 1
extends: ../nested.yaml
document:
  orders:
    order:
      lines/line:
        description: ${description} (${sku})
