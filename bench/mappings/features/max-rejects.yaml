# The input has no bad rows, so this measures the cost of being ready for them.
version: 1
extends: ../nested.yaml
errors: { maxRejects: 1000 }
