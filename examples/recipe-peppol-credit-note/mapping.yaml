version: 1
extends: rowtree:peppol-credit-note@1
columns:
  number: N° avoir
  date: Date
  precedingInvoice: Facture d'origine
  buyerName: Client
  buyerVat: N° TVA
  buyerCountry: Pays
  orderReference: Commande
  itemName: Désignation
  quantity: Qté
  price: PU HT
  vatRate: TVA
constants:
  negated: true
  currency: EUR
  sellerName: Voorbeeld BV
  sellerVat: BE 0123.456.749
  sellerStreet: Voorbeeldstraat 1
  sellerPostcode: 9000
  sellerCity: Gent
  sellerCountry: BE
