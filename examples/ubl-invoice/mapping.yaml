# A UBL 2.1 invoice from one file. VAT is rounded once for each rate, and the totals stand before the lines.
version: 1
namespaces:
  default: urn:oasis:names:specification:ubl:schema:xsd:Invoice-2
  cac: urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2
  cbc: urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2
fields:
  issued: { type: date }
  qty: { type: decimal, locale: en, required: true }
  unit: { enum: { piece: C62, kg: KGM, hour: HUR }, required: true }
  price: { type: decimal, locale: en, scale: 2, required: true }
  rate: { column: VAT, type: decimal, locale: en, required: true }
  net: { expr: "round(qty * price, 2)" }
document:
  Invoice:
    # Only the first row fills in the invoice's own cells. A second number would be another invoice.
    $check: distinct(Invoice) == 1
    cbc:UBLVersionID: "2.1"
    cbc:CustomizationID: urn:cen.eu:en16931:2017
    cbc:ID: ${Invoice}
    cbc:IssueDate: ${issued}
    cbc:DueDate: ${=addDays(issued, 30)}
    cbc:InvoiceTypeCode: "380"
    cbc:DocumentCurrencyCode: EUR
    cac:AccountingSupplierParty/cac:Party:
      cac:PostalAddress/cac:Country/cbc:IdentificationCode: NL
      cac:PartyTaxScheme:
        cbc:CompanyID: NL123456782B01
        cac:TaxScheme/cbc:ID: VAT
      cac:PartyLegalEntity/cbc:RegistrationName: Example Supplies BV
    cac:AccountingCustomerParty/cac:Party:
      cac:PostalAddress:
        cbc:StreetName: ${Street}
        cbc:CityName: ${City}
        cbc:PostalZone: ${Postcode}
        cac:Country/cbc:IdentificationCode: ${Country}
      cac:PartyLegalEntity/cbc:RegistrationName: ${Buyer}
    cac:TaxTotal:
      cbc:TaxAmount[@currencyID='EUR']: ${=sumBy(rate, round(sum(net) * rate / 100, 2))}
      cac:TaxSubtotal:
        $group: rate
        $sort: rate
        cbc:TaxableAmount[@currencyID='EUR']: ${=sum(net)}
        cbc:TaxAmount[@currencyID='EUR']: ${=round(sum(net) * rate / 100, 2)}
        cac:TaxCategory: &category
          cbc:ID: S
          cbc:Percent: ${rate}
          cac:TaxScheme/cbc:ID: VAT
    cac:LegalMonetaryTotal:
      cbc:LineExtensionAmount[@currencyID='EUR']: ${=sum(net)}
      cbc:TaxExclusiveAmount[@currencyID='EUR']: ${=sum(net)}
      cbc:TaxInclusiveAmount[@currencyID='EUR']: &gross ${=sum(net) + sumBy(rate, round(sum(net) * rate / 100, 2))}
      cbc:PayableAmount[@currencyID='EUR']: *gross
    cac:InvoiceLine:
      $each: row
      cbc:ID: ${=position()}
      cbc:InvoicedQuantity: { "@unitCode": "${unit}", text(): "${qty}" }
      cbc:LineExtensionAmount[@currencyID='EUR']: ${net}
      cac:Item:
        cbc:Name: ${Item}
        cac:SellersItemIdentification/cbc:ID: ${SKU}
        cac:ClassifiedTaxCategory: *category
      cac:Price/cbc:PriceAmount[@currencyID='EUR']: ${price}
