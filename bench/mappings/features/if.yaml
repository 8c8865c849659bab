# Writes the description of 19 rows in 20.
version: 1
extends: ../nested.yaml
document:
  orders:
    order:
      lines/line:
        description: { $if: qty > 1, $value: "${description}" }
