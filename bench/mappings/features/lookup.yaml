# Translates each row's description.
version: 1
extends: ../nested.yaml
lookups:
  articles: { file: articles.csv, key: description }
document:
  orders:
    order:
      lines/line:
        description: ${=lookup("articles", description, "german")}
