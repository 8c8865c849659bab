# A sitemap in parts of the greatest size that sitemaps.org allows, and the index that search engines are given.
version: 1
recipe:
  title: Sitemap in parts, with its index
  inputs:
    url: the page's address, in full or relative to site
    modified: the day on which the page last changed
    modifiedAt: the same with a time, in place of the day
    changeFrequency: always, hourly, daily, weekly, monthly, yearly or never
    priority: from 0.0 to 1.0
    site: the address of the folder that the files will be served from, such as https://www.example.com/
  notCovered:
    extensions: Images, videos, news and alternate languages
    sending: Telling search engines. Name sitemap.xml in your robots.txt.
fields:
  url: { required: true }
  modified: date
  # A sitemap's time must have an offset. For times that have none, set fields.modifiedAt.zone.
  modifiedAt:
    type: dateTime
    pattern: '.*(Z|[-+]\d\d:\d\d)'
    hint: "Say which zone the times are in, as in fields: { modifiedAt: { zone: Europe/Berlin } }."
  changeFrequency: { loose: true, enum: [always, hourly, daily, weekly, monthly, yearly, never] }
  priority: { type: decimal, min: 0, max: 1 }
  site:
    required: true
    pattern: 'https?://[^\s/?#]+(/[^\s?#]*)?'
    hint: Write the site's address in full, such as https://www.example.com/.

  folder: { expr: 'url(replacePattern(site, "([^/])$", "$1/"))' }
  address:
    expr: url(url, folder)
    required: true
    unique: true
    maxLength: 2047
    hint: A sitemap takes addresses of fewer than 2,048 characters. Leave the row out with where.
  siteCheck:
    expr: >-
      assert(substring(address, 1, length(folder)) == folder, concat(address, " is not under ", folder),
      "A sitemap may list only pages in its own folder or below, with the same protocol and host. Correct site or the cell.")
namespaces:
  default: http://www.sitemaps.org/schemas/sitemap/0.9
document:
  urlset/url:
    $each: row
    $empty: omit
    loc: ${address}
    lastmod: ${=coalesce(concat(modifiedAt), format(modified, "yyyy-MM-dd"))}
    changefreq: ${changeFrequency}
    priority: ${priority}
output:
  split:
    # There is one folder. As a key, it is known to the index.
    by: folder
    rows: 50000
    bytes: 52428800
    name: sitemap-${=serial()}
    index:
      name: sitemap
      namespaces:
        default: http://www.sitemaps.org/schemas/sitemap/0.9
      document:
        sitemapindex:
          $check: assert(count() > 0, "there is no page to list", "A sitemap needs at least one row.")
          sitemap:
            $each: row
            loc: ${=url(file, folder)}
