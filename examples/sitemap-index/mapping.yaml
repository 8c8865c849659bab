# A sitemap in named parts, and the index that search engines are given.
version: 1
namespaces:
  default: http://www.sitemaps.org/schemas/sitemap/0.9
fields:
  modified: date
document:
  urlset/url:
    $each: row
    $empty: omit
    loc: https://www.example.com${path}
    lastmod: ${modified}
output:
  split:
    # Three rows to a part, so that this small input is split. For a real site, set rows to 50000.
    rows: 3
    name: sitemap-${=serial()}
    index:
      name: sitemap
      namespaces:
        default: http://www.sitemaps.org/schemas/sitemap/0.9
      document:
        sitemapindex/sitemap:
          $each: row
          loc: https://www.example.com/${file}
