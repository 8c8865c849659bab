version: 1
extends: rowtree:peppol-invoice@1
columns:
  number: Invoice
  date: Date
  dueDate: Due
  buyerName: Customer
  buyerVat: VAT number
  buyerCountry: Country
  orderReference: PO
  lineType: Kind
  itemName: Item
  quantity: Qty
  unit: Unit
  price: Price
  discountAmount: Discount
  vatRate: VAT %
  vatCategory: VAT category
  exemptionReason: Reason
constants:
  currency: EUR
  sellerName: Voorbeeld BV
  sellerVat: BE 0123.456.749
  sellerStreet: Voorbeeldstraat 1
  sellerPostcode: 9000
  sellerCity: Gent
  sellerCountry: BE
  iban: BE54 0000 0000 0097
