# A total of all rows, which stands before the first.
version: 1
extends: ../nested.yaml
document:
  orders:
    "@total": ${=sum(qty * price)}
