version: 1
extends: rowtree:google-product-feed@1
columns:
  id: SKU
  title: Name
  description: Description
  link: Path
  image: Images
  price: Price
  salePrice: Sale price
  stock: Stock
  brand: Brand
  gtin: EAN
constants:
  currency: EUR
  condition: new
  shopName: Example Shop
  shopUrl: https://shop.example.com
