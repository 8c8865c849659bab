version: 1
extends: rowtree:sitemap@1
columns:
  url: Page
  modified: Last modified
  priority: Priority
constants:
  site: https://www.example.com
