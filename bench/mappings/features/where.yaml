# Keeps 99 rows in 100.
version: 1
extends: ../nested.yaml
where: price >= 5
