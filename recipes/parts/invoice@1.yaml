# What an EN 16931 invoice holds, whichever syntax it is written in. Each row is one line of an invoice.
version: 1
extends: rowtree:parts/invoice-codes@1
recipe:
  inputs:
    number: the invoice's number, which also names its file
    date: the day of issue
    dueDate: the day by which to pay
    documentType: invoice or credit note, as a word or as the code 380 or 381
    currency: the currency of all amounts
    buyerReference: the reference that the buyer asks for, such as a Leitweg-ID
    orderReference: the number of the buyer's order
    precedingInvoice: the number of the invoice that this one corrects
    note: a remark on the whole invoice
    deliveryDate: the day of the delivery or service
    deliveryCountry: the country that the goods went to; for category K, the buyer's by default
    periodStart: the first day that is billed
    periodEnd: the last day that is billed
    buyerName: the customer's legal name
    buyerId: your number for the customer
    buyerVat: the customer's VAT number
    buyerRegistration: the customer's number in a company register
    buyerStreet: the customer's street and house number
    buyerPostcode: the customer's postcode
    buyerCity: the customer's town
    buyerCountry: the customer's country
    buyerEmail: the customer's email address
    itemName: what was sold
    itemDescription: more about what was sold
    itemId: your article number
    itemGtin: the article's GTIN or EAN
    quantity: how many; negative for a return
    unit: the unit, as a word such as pcs, h or kg, or as a UN/ECE code
    price: the price of one unit, without VAT
    discountPercent: a discount on the line, in percent
    discountAmount: a discount on the whole line, without VAT
    lineTotal: the line's total without VAT, which must agree with quantity, price and discount to a cent
    lineType: item, or discount or charge for a row that applies to the whole invoice, such as shipping
    vatRate: the VAT rate in percent
    vatCategory: S standard, Z zero-rated, E exempt, AE reverse charge, K intra-EU supply, G export, O outside VAT
    zeroRateCategory: the category of lines that have 0% and no vatCategory
    exemptionReason: why no VAT is charged; as a constant, for category E only
    reverseChargeText: the words for category AE in the language of the invoice; by default Reverse charge
    exemptionCode: for category E, the reason as a VATEX code
    invoiceDiscountPercent: a discount on all items of the invoice, in percent
    invoiceDiscountAmount: a discount on an invoice that has one VAT rate, without VAT
    prepaid: what has been paid already
    negated: true if the export has all amounts with the opposite sign, as some have for credit notes
    sellerName: your legal name
    sellerVat: your VAT number
    sellerTaxNumber: your national tax number
    sellerRegistration: your number in a company register
    sellerStreet: your street and house number
    sellerPostcode: your postcode
    sellerCity: your town
    sellerCountry: your country
    sellerContact: the person or department to ask
    sellerPhone: your telephone number
    sellerEmail: your email address
    iban: the account to pay into
    bic: that account's BIC
    paymentReference: what the buyer should quote when paying
    paymentTerms: the terms of payment, in words
  needs:
    vatRate: { oneOf: [vatRate] }
    sellerTax: { oneOf: [sellerVat, sellerTaxNumber] }
  notCovered:
    sending: Sending or signing the document
    gross: Prices that include VAT
    payment: Payment by card or direct debit, and accounts that have no IBAN
    taxes: Taxes other than VAT, withholding, VAT in a second currency, and the categories L and M
    parties: A payee or tax representative, a delivery address, and attachments
fields:
  number: &required
    required: true
    pattern: '(?s).*\S.*'
    hint: Fill the cell.
  date: { required: true, type: date }
  dueDate: date
  documentType:
    default: "380"
    loose: true
    hint: Write invoice or credit note, or add your word under fields.documentType.enum with the code 380 or 381.
    enum: {
      380: 380, invoice: 380, Rechnung: 380, facture: 380, fattura: 380, factura: 380, factuur: 380, fatura: 380,
      faktura: 380, lasku: 380, TD01: 380,
      381: 381, credit note: 381, credit memo: 381, Gutschrift: 381, avoir: 381, nota di credito: 381, abono: 381,
      nota de crédito: 381, creditnota: 381, kreditnota: 381, kreditfaktura: 381, hyvityslasku: 381, TD04: 381,
      }
  currency: { required: true }
  buyerReference: string
  orderReference: string
  precedingInvoice: string
  note: string
  deliveryDate: date
  periodStart: date
  periodEnd: date
  buyerName: *required
  buyerId: string
  buyerVat: string
  buyerRegistration: string
  buyerStreet: string
  buyerPostcode: string
  buyerCity: string
  buyerCountry: { required: true }
  buyerEmail: string
  itemName: *required
  itemDescription: string
  itemId: string
  itemGtin: { identifier: gtin }
  quantity: { required: true, type: decimal }
  unit: { default: C62 }
  price: { required: true, type: decimal, accounting: true }
  discountPercent: &percent { type: decimal, percent: true, min: 0, max: 100 }
  discountAmount: &discount
    type: decimal
    accounting: true
    scale: 2
    min: 0
    hint: Write a discount without a minus sign.
  lineTotal: &amount { type: decimal, accounting: true, scale: 2 }
  lineType:
    default: item
    loose: true
    enum: { item: item, line: item, discount: discount, allowance: discount, charge: charge, shipping: charge }
  vatRate: { type: decimal, percent: true, scale: 2, min: 0, max: 100 }
  vatCategory:
    loose: true
    enum: {
      S: S, Z: Z, E: E, AE: AE, K: K, G: G, O: O, standard: S, reduced: S, zero: Z, zero rated: Z, exempt: E,
      steuerfrei: E, exonéré: E, esente: E, exento: E, vrijgesteld: E, isento: E, reverse charge: AE, RC: AE,
      autoliquidation: AE, inversione contabile: AE, verlegd: AE, intra-community: K, export: G, outside scope: O,
      }
  zeroRateCategory: { loose: true, enum: [Z, E, AE, K, G, O] }
  exemptionReason: string
  reverseChargeText: { default: Reverse charge }
  exemptionCode:
    pattern: VATEX-(EU-([DFIJ]|\d[-0-9A-Z]+)|FR-[-0-9A-Z]+)
    hint: Write the VATEX code of an exemption, such as VATEX-EU-132. The other categories get their codes by themselves.
  invoiceDiscountPercent: *percent
  invoiceDiscountAmount: *discount
  prepaid: *amount
  negated: { type: boolean, default: "false" }
  sellerName: *required
  sellerVat: { identifier: vat }
  sellerTaxNumber: string
  sellerRegistration: string
  sellerStreet: *required
  sellerPostcode: *required
  sellerCity: *required
  sellerCountry: { required: true }
  sellerContact: string
  sellerPhone: string
  sellerEmail: string
  iban: { identifier: iban }
  bic: { identifier: bic }
  paymentReference: string
  paymentTerms: string

  # Exports often leave the country's prefix off a VAT number.
  buyerVatNumber:
    identifier: vat
    hint: 'Correct the cell that buyerVat reads. To send such numbers unchecked, add fields: { buyerVatNumber: { identifier: null } }.'
    expr: >-
      trim(buyerVat) == "" || matches(trim(buyerVat), "[A-Za-z]{2}.*") ? trim(buyerVat)
      : concat(buyerCountry == "GR" ? "EL" : buyerCountry, buyerVat)

  # VAT. A rate of 0 does not say why there is no VAT, so the category is never guessed from it.
  category: { expr: 'coalesce(vatCategory, vatRate > 0 ? "S" : vatRate == 0 ? zeroRateCategory : "")' }
  rate: { expr: 'coalesce(vatRate, 0)', type: decimal, scale: 2 }
  vatGroup: { expr: 'concat(category, " ", rate)' }
  reasonCode:
    expr: >-
      category == "E" ? exemptionCode : category == "K" ? "VATEX-EU-IC"
      : matches(category, "AE|G|O") ? concat("VATEX-EU-", category) : ""
  # A constant reason is meant for the exempt lines, and would be untrue of the others in the same file.
  reason:
    expr: >-
      matches(category, "S|Z") ? "" : category == "E" ? trim(exemptionReason) : coalesce(trim(cell(exemptionReason)),
      category == "AE" ? reverseChargeText : category == "K" ? "Intra-community supply"
      : category == "G" ? "Export outside the EU" : category == "O" ? "Not subject to VAT" : "")
  shipToCountry: { expr: 'coalesce(deliveryCountry, category == "K" ? buyerCountry : "")' }

  # A line's amounts. A price may not be negative (BR-27), so its sign moves to the quantity.
  sign: { expr: 'negated ? -1 : 1' }
  isItem: { expr: lineType == "item" }
  unitPrice: { expr: abs(price) }
  billedQuantity: { expr: 'sign * (price < 0 ? -quantity : quantity)' }
  beforeDiscount: { expr: 'round(billedQuantity * unitPrice, 2)' }
  lineDiscount:
    expr: >-
      discountPercent > 0 ? round(beforeDiscount * discountPercent / 100, 2)
      : (beforeDiscount < 0 ? -1 : 1) * coalesce(discountAmount, 0.00)
  lineAmount: { expr: 'coalesce(sign * lineTotal, beforeDiscount - lineDiscount)' }
  # What the row adds to the amount that VAT is charged on.
  net: { expr: 'lineType == "discount" ? -abs(lineAmount) : lineAmount' }

  # A message names the first column of its condition, so each starts with the cell to look at.
  vatCheck:
    expr: >-
      assert(vatRate != "" || (category != "" && category != "S"), "the line has no VAT rate", "Fill the cell.")
      && assert(vatRate > 0 || category != "", "the line has 0% VAT, but no category that says why",
        "Give vatCategory a column, or set the constant zeroRateCategory to Z (zero-rated), E (exempt), AE (reverse charge), K (intra-EU supply), G (export) or O (outside VAT).")
      && assert((vatRate > 0) == (category == "S"), concat("the VAT category ", category, " does not go with a rate of ", rate, "%"),
        "Category S needs a rate above 0, and every other a rate of 0.")
      && assert(!(vatRate > 0 && vatRate < 0.5), concat("the VAT rate ", rate, " looks like a fraction"), "Write 19 for 19%.")
      && assert(trim(exemptionReason) != "" || exemptionCode != "" || category != "E", "an exempt line needs its reason (BR-E-10)",
        "Give exemptionReason a column or a constant.")
      && assert(sellerVat != "" || !matches(category, "K|G"), "a supply abroad needs your VAT number (BR-IC-02, BR-G-02)",
        "Give sellerVat.")
      && assert(sellerVat != "" || trim(sellerTaxNumber) != "" || category == "O",
        "the seller has neither a VAT number nor a tax number (BR-S-02)", "Fill sellerVat or sellerTaxNumber.")
      && assert(trim(sellerRegistration) != "" || trim(sellerTaxNumber) != "" || category != "O",
        "an invoice outside VAT may not show a VAT number, so it needs another number for the seller (BR-CO-26)",
        "Give sellerRegistration or sellerTaxNumber.")
      && assert(trim(buyerVat) != "" || !matches(category, "K|AE") || (category == "AE" && trim(buyerRegistration) != ""),
        "reverse charge and intra-EU supplies need the customer's VAT number (BR-AE-02, BR-IC-02)",
        "Give buyerVat a column, and fill it on this line.")
      && assert(deliveryDate != "" || periodStart != "" || periodEnd != "" || category != "K",
        "an intra-EU supply needs its day of delivery (BR-IC-11)", "Give deliveryDate a column, and fill it on this line.")
  lineCheck:
    expr: >-
      assert(!(discountPercent > 0 && discountAmount > 0) || abs(abs(lineDiscount) - discountAmount) <= 0.01,
        concat("a discount of ", discountPercent, "% is ", abs(lineDiscount), ", but discountAmount is ", discountAmount),
        "Correct the cell, or map only one of the two.")
      && assert(lineTotal == "" || abs(lineAmount - beforeDiscount + lineDiscount) <= 0.01,
        concat("the line's total is ", lineTotal, ", but quantity, price and discount give ", sign * (beforeDiscount - lineDiscount)),
        "Check that price and lineTotal are both without VAT, and that the discount's column is mapped.")
      && assert(!isItem || abs(lineDiscount) <= abs(beforeDiscount),
        concat("the discount of ", abs(lineDiscount), " is more than the line's amount of ", abs(beforeDiscount)),
        "Correct the cell. A discount on the whole invoice is invoiceDiscountAmount.")
      && assert(!(sign * prepaid < 0), "what has been paid already has the wrong sign, and would raise the amount that is due",
        "Write it with the same sign as the invoice's total.")
      && assert(lineType != "charge" || lineAmount >= 0, "a charge is negative", "Make the row a discount.")
      && assert(!(periodEnd < periodStart), "the period ends before it starts (BR-29)", "Correct the dates.")
  currencyCheck:
    expr: >-
      assert(isInCurrency(cell(price), currency) && isInCurrency(cell(lineTotal), currency)
        && isInCurrency(cell(discountAmount), currency) && isInCurrency(cell(invoiceDiscountAmount), currency)
        && isInCurrency(cell(prepaid), currency),
        concat("an amount on this line names another currency than the invoice's ", currency),
        "Correct the amount, or currency. Amounts are never converted.")
output:
  split: { by: number, name: "${number}" }
errors:
  reject: document
  # Two customers or two dates under one number are a fault in the export, and the first must not simply win.
  fatal: [VALUE_DIFFERS]
