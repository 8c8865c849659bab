<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  <url>
    <loc>https://www.example.com/</loc>
    <lastmod>2026-03-14</lastmod>
    <priority>1.0</priority>
  </url>
  <url>
    <loc>https://www.example.com/%C3%BCber-uns</loc>
    <lastmod>2026-01-02</lastmod>
  </url>
  <url>
    <loc>https://www.example.com/search?q=desk%20lamp&amp;page=2</loc>
    <priority>0.3</priority>
  </url>
  <url>
    <loc>https://www.example.com/contact</loc>
    <lastmod>2026-01-02</lastmod>
    <priority>0.5</priority>
  </url>
</urlset>
