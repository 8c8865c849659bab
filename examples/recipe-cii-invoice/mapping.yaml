version: 1
extends: rowtree:cii-invoice@1
columns:
  number: Rechnungsnr.
  date: Rechnungsdatum
  dueDate: Fällig am
  buyerName: Kunde
  buyerVat: USt-IdNr.
  buyerStreet: Straße
  buyerPostcode: PLZ
  buyerCity: Ort
  buyerCountry: Land
  itemName: Bezeichnung
  quantity: Menge
  unit: Einheit
  price: Einzelpreis
  discountPercent: Rabatt %
  vatRate: MwSt
  invoiceDiscountPercent: Rechnungsrabatt %
constants:
  currency: EUR
  zeroRateCategory: AE
  sellerName: Example Trading GmbH
  sellerVat: DE123456788
  sellerStreet: Beispielweg 1
  sellerPostcode: 10115
  sellerCity: Berlin
  sellerCountry: DE
  iban: DE21 0000 0000 0000 0090 00
