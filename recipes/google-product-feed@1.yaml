# A product feed for Google Merchant Center, in RSS 2.0. Each row is one product or variant.
version: 1
extends: rowtree:parts/feed-codes@1
recipe:
  title: Google Merchant Center product feed, in RSS 2.0
  inputs:
    id: your ID for the product, which must never change
    title: the product's name
    description: the text about the product
    link: the product's page, in full or relative to shopUrl
    image: the main picture's address; any further ones in the cell become additional pictures
    additionalImages: the addresses of more pictures, divided by | or, if they are written in full, by commas or spaces
    price: the price as the page shows it
    salePrice: a lower price, for now
    currency: the currency of the prices
    availability: in stock, out of stock, preorder or backorder
    stock: how many are in stock, in place of availability
    availabilityDate: for a preorder or backorder, the day from which it is sent
    condition: new, refurbished or used
    brand: the brand
    gtin: the GTIN, EAN or UPC
    mpn: the manufacturer's part number
    identifierExists: false for a product that has neither a GTIN nor a part number, such as a handmade one
    googleCategory: the category in Google's taxonomy, as its number or its path
    productType: your own category
    itemGroupId: the ID that the variants of one product share
    color: the colour
    size: the size
    material: the material
    gender: male, female or unisex
    ageGroup: newborn, infant, toddler, kids or adult
    shippingWeight: the weight with its unit, such as 1.5 kg
    shopName: your shop's name
    shopUrl: your shop's address, such as https://shop.example.com/
  needs:
    availability: { oneOf: [availability, stock] }
  notCovered:
    attributes: Shipping costs, tax, unit prices, certifications and local inventory. Add them under document.
    categories: What Google demands only of some categories or countries, such as colour and size for clothes
    pages: Checking the pages and pictures, or that a price agrees with its page
fields:
  id: { required: true, unique: true, maxLength: 50, hint: Google takes IDs of up to 50 characters. }
  title: { required: true, truncate: 150 }
  description: { required: true, truncate: 5000 }
  link: { required: true }
  image: { required: true }
  additionalImages: string
  price: { required: true, type: decimal, accounting: true, scale: 2, min: "0.01", hint: Google refuses a price of 0. }
  salePrice: { type: decimal, accounting: true, scale: 2, min: 0 }
  currency: { required: true }
  availability:
    loose: true
    enum: {
      in_stock: in_stock, out_of_stock: out_of_stock, preorder: preorder, backorder: backorder,
      available: in_stock, "yes": in_stock, "true": in_stock, 1: in_stock, ja: in_stock, oui: in_stock, si: in_stock,
      auf Lager: in_stock, lieferbar: in_stock, verfügbar: in_stock, en stock: in_stock, disponible: in_stock,
      disponibile: in_stock, op voorraad: in_stock, em stock: in_stock, dostępny: in_stock, i lager: in_stock,
      på lager: in_stock, varastossa: in_stock,
      sold out: out_of_stock, "no": out_of_stock, "false": out_of_stock, 0: out_of_stock, nein: out_of_stock,
      non: out_of_stock, nee: out_of_stock, ausverkauft: out_of_stock, nicht auf Lager: out_of_stock,
      nicht lieferbar: out_of_stock, épuisé: out_of_stock, rupture de stock: out_of_stock, esaurito: out_of_stock,
      agotado: out_of_stock, uitverkocht: out_of_stock, esgotado: out_of_stock, niedostępny: out_of_stock,
      slut: out_of_stock, udsolgt: out_of_stock, utsolgt: out_of_stock,
      vorbestellbar: preorder, précommande: preorder, on backorder: backorder,
      }
  stock: decimal
  availabilityDate: date
  condition:
    loose: true
    enum: {
      new: new, refurbished: refurbished, used: used, neu: new, neuf: new, nuovo: new, nuevo: new, nieuw: new, novo: new,
      nowy: new, ny: new, generalüberholt: refurbished, reconditionné: refurbished, ricondizionato: refurbished,
      reacondicionado: refurbished, gebraucht: used, occasion: used, usato: used, usado: used, gebruikt: used, używany: used,
      }
  brand: { maxLength: 70, hint: Google takes brands of up to 70 characters. }
  gtin: { identifier: gtin }
  mpn: { maxLength: 70, hint: Google takes part numbers of up to 70 characters. }
  identifierExists: boolean
  googleCategory: string
  productType: { truncate: 750 }
  itemGroupId: { maxLength: 50, hint: Google takes IDs of up to 50 characters. }
  color: { truncate: 100 }
  size: { truncate: 100 }
  material: { truncate: 200 }
  gender:
    loose: true
    enum: {
      male: male, female: female, unisex: unisex, men: male, women: female, Herren: male, Damen: female, homme: male,
      femme: female, uomo: male, donna: female, hombre: male, mujer: female, heren: male, dames: female,
      }
  ageGroup: { loose: true, enum: [newborn, infant, toddler, kids, adult] }
  shippingWeight: { pattern: '\d+(\.\d+)? (kg|g|lb|oz)', hint: "Write a number with a point, a space, and kg, g, lb or oz." }
  shopName: { required: true }
  shopUrl:
    required: true
    pattern: 'https?://[^\s/?#]+(/\S*)?'
    hint: Write the shop's address in full, such as https://shop.example.com/.

  shopFolder: { expr: 'url(replacePattern(shopUrl, "([^/])$", "$1/"))' }
  page: { expr: "url(link, shopFolder)", required: true, maxLength: 2000, hint: Google takes addresses of up to 2000 characters. }
  # A comma may be part of an address, so it divides two only in front of http.
  pictures:
    expr: 'replacePattern(concat(image, "|", additionalImages), "[,;\s]+(https?://)", "|$1")'
    split: "|"
    required: true
  state: { expr: 'coalesce(availability, stock > 0 ? "in_stock" : stock <= 0 ? "out_of_stock" : "")' }
  productCheck:
    expr: >-
      assert(trim(id) != "" && trim(title) != "" && trim(description) != "", "the product's ID, title or description is blank",
        "Fill the cell.")
      && assert(availability != "" || stock != "", "the product has neither an availability nor a stock",
        "Fill the cell, or give a constant for empty cells, such as stock: 0.")
      && assert(availabilityDate != "" || !matches(state, "preorder|backorder"),
        "a preorder or backorder needs the day from which it is sent", "Give availabilityDate a column, and fill it on this line.")
      && assert(!(salePrice > price), concat("the sale price ", salePrice, " is above the price ", price), "Correct one of the two.")
      && assert(isInCurrency(cell(price), currency) && isInCurrency(cell(salePrice), currency),
        concat("a price on this line names another currency than ", currency), "Correct the price, or currency.")
namespaces:
  g: http://base.google.com/ns/1.0
document:
  rss[@version='2.0']/channel:
    # Google takes an empty feed to mean that every product is gone.
    $check: assert(count() > 0, "there is no product to write", "A feed needs at least one row.")
    title: ${shopName}
    link: ${shopFolder}
    description: ${shopName}
    item:
      $each: row
      $empty: omit
      g:id: ${id}
      g:title: ${title}
      g:description: ${description}
      g:link: ${page}
      # The first picture is the main one, and Google takes ten more.
      .:
        $each: ${=take(pictures, 11)}
        g:image_link: { $if: position() == 1, $value: '${=url(col("."), shopFolder)}' }
        g:additional_image_link: { $if: position() > 1, $value: '${=url(col("."), shopFolder)}' }
      g:availability: ${state}
      g:availability_date: ${=format(availabilityDate, "yyyy-MM-dd'T00:00Z'")}
      g:price: ${price} ${currency}
      # Shops write 0, or the price itself, where there is no sale.
      g:sale_price: { $if: salePrice > 0 && salePrice < price, $value: "${salePrice} ${currency}" }
      g:condition: ${condition}
      g:brand: ${=trim(brand)}
      g:gtin: ${gtin}
      g:mpn: ${=trim(mpn)}
      g:identifier_exists: { $if: identifierExists == false && gtin == "" && trim(mpn) == "", $value: "no" }
      g:google_product_category: ${=trim(googleCategory)}
      g:product_type: ${=trim(productType)}
      g:item_group_id: ${=trim(itemGroupId)}
      g:color: ${=trim(color)}
      g:size: ${=trim(size)}
      g:material: ${=trim(material)}
      g:gender: ${gender}
      g:age_group: ${ageGroup}
      g:shipping_weight: ${shippingWeight}
