<?xml version="1.0" encoding="UTF-8"?>
<rss xmlns:g="http://base.google.com/ns/1.0" version="2.0">
  <channel>
    <title>Example Shop</title>
    <link>https://shop.example.com/</link>
    <description>Example Shop</description>
    <item>
      <g:id>LAMP-1</g:id>
      <g:title>Desk lamp</g:title>
      <g:description>Steel, with a 2 m cable &amp; a switch</g:description>
      <g:link>https://shop.example.com/p/desk%20lamp</g:link>
      <g:image_link>https://img.example.com/lamp.jpg</g:image_link>
      <g:additional_image_link>https://img.example.com/lamp-2.jpg</g:additional_image_link>
      <g:availability>in_stock</g:availability>
      <g:price>24.95 EUR</g:price>
      <g:sale_price>19.95 EUR</g:sale_price>
      <g:condition>new</g:condition>
      <g:brand>Example</g:brand>
      <g:gtin>2000000000015</g:gtin>
    </item>
    <item>
      <g:id>TEA-7</g:id>
      <g:title>Thé vert</g:title>
      <g:description>Loose green tea</g:description>
      <g:link>https://shop.example.com/p/th%C3%A9-vert</g:link>
      <g:image_link>https://shop.example.com/img/tea.jpg</g:image_link>
      <g:availability>out_of_stock</g:availability>
      <g:price>18.30 EUR</g:price>
      <g:condition>new</g:condition>
      <g:brand>Example</g:brand>
    </item>
  </channel>
</rss>
