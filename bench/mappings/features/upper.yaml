# Changes the case of a text in each row. One in six is not ASCII.
version: 1
extends: ../nested.yaml
document:
  orders:
    order:
      lines/line:
        description: ${=upper(description)}
