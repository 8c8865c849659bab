# Checks every value against a facet or a type.
version: 1
extends: ../nested.yaml
schema: orders.xsd
