<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  <url>
    <loc>https://www.example.com/</loc>
    <lastmod>2027-01-15</lastmod>
  </url>
  <url>
    <loc>https://www.example.com/shop?sort=price&amp;page=2</loc>
    <lastmod>2027-01-14</lastmod>
  </url>
  <url>
    <loc>https://www.example.com/shop/desk-lamp</loc>
    <lastmod>2026-12-02</lastmod>
  </url>
</urlset>
