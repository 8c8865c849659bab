# A Peppol BIS Billing 3 document in UBL 2.1. The invoice and the credit note differ only in a few names.
version: 1
extends: rowtree:parts/invoice@1
recipe:
  inputs:
    buyerEndpoint: the customer's Peppol ID, such as 0208:0123456749; by default made from the VAT number
    sellerEndpoint: your Peppol ID; by default made from your VAT number
  needs:
    reference: { oneOf: [buyerReference, orderReference], why: Peppol asks for one (PEPPOL-EN16931-R003) }
    buyerEndpoint: { oneOf: [buyerVat, buyerEndpoint], why: Peppol delivers to that address }
    sellerEndpoint: { oneOf: [sellerVat, sellerEndpoint], why: Peppol asks for the sender's address }
    germany:
      if: { sellerCountry: DE }
      allOf: [buyerReference, buyerPostcode, buyerCity, sellerContact, sellerPhone, sellerEmail, iban]
      why: Peppol asks German sellers for it
    netherlands: { if: { sellerCountry: NL }, allOf: [iban], why: Peppol asks Dutch sellers for it }
    denmark: { if: { sellerCountry: DK }, allOf: [sellerRegistration], why: Peppol asks Danish sellers for their CVR number }
  notCovered:
    directory: Looking a customer up in Peppol's directory. An ID that is made from a VAT number may not be the registered one.
    national: The national rules for sellers in Greece and Iceland
fields:
  buyerEndpoint: &endpoint
    pattern: '(0[0-2]|99)\d\d:\S+'
    hint: Write a Peppol ID as its scheme's four digits, a colon and the number, such as 0208:0123456749.
  sellerEndpoint: *endpoint
  # The scheme in which Peppol knows a country's businesses by their VAT number, or by the digits in it.
  buyerScheme:
    expr: 'buyerEndpoint ? "" : substring(buyerVatNumber, 1, 2)'
    hint: This country's VAT numbers are no Peppol IDs. Give buyerEndpoint.
    enum: &schemes {
      AT: 9914, BE: 0208, BG: 9926, CH: 9927, CY: 9928, CZ: 9929, DE: 9930, DK: 0184, EE: 9931, EL: 9933, ES: 9920,
      FI: 0213, FR: 9957, GB: 9932, HR: 9934, HU: 9910, IE: 9935, IT: 0211, LT: 9937, LU: 9938, LV: 9939, MT: 9943,
      NL: 9944, NO: 0192, PL: 9945, PT: 9946, RO: 9947, SE: 0007, SI: 9949, SK: 9950,
      }
  sellerScheme:
    expr: 'sellerEndpoint ? "" : substring(sellerVat, 1, 2)'
    hint: This country's VAT numbers are no Peppol IDs. Give sellerEndpoint.
    enum: *schemes
  buyerPeppolId:
    expr: >-
      coalesce(buyerEndpoint, buyerScheme ? concat(buyerScheme, ":",
      replacePattern(buyerVatNumber, "^(?:BE|DK|NO)(\d+)(?:MVA)?$|^SE(\d{10})01$", "$1$2")) : "")
  sellerPeppolId:
    expr: >-
      coalesce(sellerEndpoint, sellerScheme ? concat(sellerScheme, ":",
      replacePattern(sellerVat, "^(?:BE|DK|NO)(\d+)(?:MVA)?$|^SE(\d{10})01$", "$1$2")) : "")
  # Sweden's rules take only the digits of an organisation number, which people write with a hyphen.
  sellerRegisterNumber:
    expr: 'matches(sellerCountry, "SE|DK|NL") ? replacePattern(sellerRegistration, "[-. ]", "") : trim(sellerRegistration)'
  peppolCheck:
    expr: >-
      assert(trim(buyerVat) != "" || buyerEndpoint != "", "the customer has neither a VAT number nor a Peppol ID (PEPPOL-EN16931-R010)",
        "Fill buyerVat or buyerEndpoint on this line.")
      && assert(sellerVat != "" || sellerEndpoint != "", "the seller has neither a VAT number nor a Peppol ID (PEPPOL-EN16931-R020)",
        "Fill sellerVat or sellerEndpoint.")
      && assert(trim(buyerReference) != "" || trim(orderReference) != "",
        "Peppol needs the buyer's reference or order number (PEPPOL-EN16931-R003)",
        "Fill the cell, or give buyerReference a constant for empty cells.")
      && assert(buyerCountry != "DE" || sellerCountry != "DE"
          || (trim(buyerReference) != "" && trim(buyerPostcode) != "" && trim(buyerCity) != ""),
        "within Germany, Peppol needs the customer's reference, postcode and town (DE-R-015, DE-R-008, DE-R-009)",
        "Fill buyerReference, buyerPostcode and buyerCity on this line.")
      && assert(shipToCountry == "" || buyerCountry != "DE" || sellerCountry != "DE",
        "within Germany, Peppol takes a country of delivery only with a whole address (DE-R-010)", "Leave deliveryCountry empty.")
      && assert(buyerCountry != "NL" || sellerCountry != "NL"
          || (trim(buyerStreet) != "" && trim(buyerPostcode) != "" && trim(buyerCity) != ""),
        "within the Netherlands, Peppol needs the customer's whole address (NL-R-004)",
        "Fill buyerStreet, buyerPostcode and buyerCity on this line.")
      && assert(trim(precedingInvoice) != "" || sellerCountry != "NL" || documentType != "381",
        "a Dutch credit note must name its invoice (NL-R-001)", "Give precedingInvoice a column, and fill it on this line.")
      && assert(vatRate == 6 || vatRate == 12 || vatRate == 25 || sellerCountry != "SE" || category != "S",
        concat("Sweden has no VAT rate of ", rate, "% (SE-R-006)"), "Write 6, 12 or 25.")
namespaces:
  default: urn:oasis:names:specification:ubl:schema:xsd:Invoice-2
  cac: urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2
  cbc: urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2
# The same sums recur below, each over the rows of one VAT category and rate. The discount on the invoice is rounded
# first, and the VAT on what is left (BR-CO-17). sumBy(vatGroup, …) adds those rounded amounts up.
document:
  Invoice:
    $empty: omit
    $check: >-
      assert(count(isItem) > 0, "the invoice has no item, only discounts or charges (BR-16)", "Add a row whose lineType is item.")
      && assert(count(category == "O") == 0 || count(category == "O") == count(),
        "lines outside VAT cannot share an invoice with others (BR-O-11)", "Put them on an invoice of their own.")
      && assert(distinct(invoiceDiscountPercent) <= 1 && distinct(invoiceDiscountAmount) <= 1,
        "the lines of this invoice have different discounts on the whole invoice", "Repeat the same value on each line.")
      && assert(count(invoiceDiscountPercent > 0) == 0 || count(invoiceDiscountPercent > 0) == count() || distinct(vatGroup) == 1,
        "invoiceDiscountPercent is on some lines of this invoice only", "Repeat it on each line.")
      && assert(count(invoiceDiscountPercent > 0) == 0 || count(invoiceDiscountAmount > 0) == 0,
        "the invoice has a discount both in percent and as an amount", "Map only one of the two.")
      && assert(count(invoiceDiscountAmount > 0) == 0 || distinct(vatGroup) == 1,
        "the invoice has several VAT rates, and invoiceDiscountAmount does not say how much belongs to each",
        "Use invoiceDiscountPercent, or a row for each rate whose lineType is discount.")
      && assert(documentType != "381" || sum(net) >= 0, "the credit note's total is negative, so it would charge the customer",
        "If the export writes credits with a minus sign, set the constant negated: true.")
    cbc:CustomizationID: urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0
    cbc:ProfileID: urn:fdc:peppol.eu:2017:poacc:billing:01:1.0
    cbc:ID: ${number}
    cbc:IssueDate: ${=format(date, "yyyy-MM-dd")}
    cbc:DueDate: ${=format(dueDate, "yyyy-MM-dd")}
    cbc:InvoiceTypeCode: { $value: "${documentType}" }
    cbc:Note: ${=trim(note)}
    cbc:DocumentCurrencyCode: ${currency}
    cbc:BuyerReference: ${=trim(buyerReference)}
    cac:InvoicePeriod/cbc:StartDate: ${=format(periodStart, "yyyy-MM-dd")}
    cac:InvoicePeriod/cbc:EndDate: ${=format(periodEnd, "yyyy-MM-dd")}
    cac:OrderReference/cbc:ID: ${=trim(orderReference)}
    cac:BillingReference/cac:InvoiceDocumentReference/cbc:ID: ${=trim(precedingInvoice)}
    cac:AccountingSupplierParty/cac:Party:
      cbc:EndpointID:
        "@schemeID": ${=substring(sellerPeppolId, 1, 4)}
        text(): ${=substring(sellerPeppolId, 6)}
      # Something must identify the seller (BR-CO-26), and the tax number is what is left.
      cac:PartyIdentification/cbc:ID:
        $if: sellerRegisterNumber == "" && (sellerVat == "" || category == "O")
        $value: ${=trim(sellerTaxNumber)}
      cac:PostalAddress:
        cbc:StreetName: ${sellerStreet}
        cbc:CityName: ${sellerCity}
        cbc:PostalZone: ${sellerPostcode}
        cac:Country/cbc:IdentificationCode: ${sellerCountry}
      cac:PartyTaxScheme[1]:
        $if: sellerVat != "" && category != "O"
        cbc:CompanyID: ${sellerVat}
        cac:TaxScheme/cbc:ID: VAT
      cac:PartyTaxScheme[2]:
        $if: trim(sellerTaxNumber) != ""
        cbc:CompanyID: ${sellerTaxNumber}
        cac:TaxScheme/cbc:ID: TAX
      cac:PartyLegalEntity:
        cbc:RegistrationName: ${sellerName}
        cbc:CompanyID:
          $if: sellerRegisterNumber != ""
          "@schemeID": '${=sellerCountry == "DK" ? "0184" : sellerCountry != "NL" ? "" : length(sellerRegisterNumber) == 20 ? "0190" : "0106"}'
          text(): ${sellerRegisterNumber}
      cac:Contact:
        cbc:Name: ${=trim(sellerContact)}
        cbc:Telephone: ${=trim(sellerPhone)}
        cbc:ElectronicMail: ${=trim(sellerEmail)}
    cac:AccountingCustomerParty/cac:Party:
      cbc:EndpointID:
        "@schemeID": ${=substring(buyerPeppolId, 1, 4)}
        text(): ${=substring(buyerPeppolId, 6)}
      # Within Denmark an ID must have a scheme (DK-R-013), and a customer number has none.
      cac:PartyIdentification/cbc:ID:
        $if: sellerCountry != "DK" || buyerCountry != "DK"
        $value: ${=trim(buyerId)}
      cac:PostalAddress:
        cbc:StreetName: ${=trim(buyerStreet)}
        cbc:CityName: ${=trim(buyerCity)}
        cbc:PostalZone: ${=trim(buyerPostcode)}
        cac:Country/cbc:IdentificationCode: ${buyerCountry}
      cac:PartyTaxScheme:
        $if: max(buyerVatNumber) != "" && category != "O"
        cbc:CompanyID: ${buyerVatNumber}
        cac:TaxScheme/cbc:ID: VAT
      cac:PartyLegalEntity:
        cbc:RegistrationName: ${buyerName}
        cbc:CompanyID:
          $if: max(trim(buyerRegistration)) != ""
          "@schemeID": '${=buyerCountry != "NL" ? "" : length(buyerRegistration) == 20 ? "0190" : "0106"}'
          text(): ${buyerRegistration}
      cac:Contact/cbc:ElectronicMail: ${=trim(buyerEmail)}
    cac:Delivery:
      cbc:ActualDeliveryDate: ${=format(deliveryDate, "yyyy-MM-dd")}
      cac:DeliveryLocation/cac:Address/cac:Country/cbc:IdentificationCode: ${=coalesce(deliveryCountry, max(shipToCountry))}
    cac:PaymentMeans:
      $if: max(iban) != "" || max(trim(paymentReference)) != "" || (documentType == "381" && max(dueDate) != "")
      # 58 is a SEPA transfer, 30 any other, and 1 leaves the means open. Denmark's rules do not take 30.
      cbc:PaymentMeansCode: '${=iban == "" ? "1" : currency == "EUR" || sellerCountry == "DK" ? "58" : "30"}'
      cbc:PaymentDueDate: { $if: documentType == "381", $value: '${=format(dueDate, "yyyy-MM-dd")}' }
      cbc:PaymentID: ${=trim(paymentReference)}
      cac:PayeeFinancialAccount:
        $if: max(iban) != ""
        cbc:ID: ${iban}
        cac:FinancialInstitutionBranch/cbc:ID: ${bic}
    cac:PaymentTerms/cbc:Note: ${=trim(paymentTerms)}
    # The discount on the invoice, once for each VAT category and rate.
    .:
      $group: vatGroup
      $sort: vatGroup
      cac:AllowanceCharge[1]:
        $if: max(invoiceDiscountPercent) > 0 && count(isItem) > 0
        cbc:ChargeIndicator: "false"
        cbc:AllowanceChargeReasonCode: 95
        cbc:MultiplierFactorNumeric: ${=max(invoiceDiscountPercent)}
        cbc:Amount:
          "@currencyID": ${currency}
          text(): ${=round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2)}
        cbc:BaseAmount:
          "@currencyID": ${currency}
          text(): ${=sum(net, isItem)}
        cac:TaxCategory: &category
          cbc:ID: ${category}
          cbc:Percent: { $if: category != "O", $value: "${rate}" }
          cac:TaxScheme/cbc:ID: VAT
      cac:AllowanceCharge[2]:
        $if: max(invoiceDiscountAmount) > 0
        cbc:ChargeIndicator: "false"
        cbc:AllowanceChargeReasonCode: 95
        cbc:Amount:
          "@currencyID": ${currency}
          text(): ${=max(invoiceDiscountAmount)}
        cac:TaxCategory: *category
    cac:AllowanceCharge:
      $each: row
      $if: "!isItem"
      cbc:ChargeIndicator: ${=lineType == "charge"}
      cbc:AllowanceChargeReason: ${itemName}
      cbc:Amount:
        "@currencyID": ${currency}
        text(): ${=abs(net)}
      cac:TaxCategory: *category
    cac:TaxTotal:
      cbc:TaxAmount:
        "@currencyID": ${currency}
        text(): ${=sumBy(vatGroup, round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2))}
      cac:TaxSubtotal:
        $group: vatGroup
        $sort: vatGroup
        cbc:TaxableAmount:
          "@currencyID": ${currency}
          text(): ${=sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))}
        cbc:TaxAmount:
          "@currencyID": ${currency}
          text(): ${=round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2)}
        cac:TaxCategory:
          cbc:ID: ${category}
          cbc:Percent: { $if: category != "O", $value: "${rate}" }
          cbc:TaxExemptionReasonCode: ${reasonCode}
          cbc:TaxExemptionReason: ${reason}
          cac:TaxScheme/cbc:ID: VAT
    cac:LegalMonetaryTotal:
      cbc:LineExtensionAmount:
        "@currencyID": ${currency}
        text(): ${=sum(net, isItem)}
      cbc:TaxExclusiveAmount:
        "@currencyID": ${currency}
        text(): ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)))}
      cbc:TaxInclusiveAmount:
        "@currencyID": ${currency}
        text(): ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)) + round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2))}
      cbc:AllowanceTotalAmount:
        $if: count(lineType == "discount" || invoiceDiscountPercent > 0 || invoiceDiscountAmount > 0) > 0
        "@currencyID": ${currency}
        text(): ${=sumBy(vatGroup, round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0) - sum(net, lineType == "discount"))}
      cbc:ChargeTotalAmount:
        $if: count(lineType == "charge") > 0
        "@currencyID": ${currency}
        text(): ${=sum(net, lineType == "charge")}
      cbc:PrepaidAmount:
        $if: max(prepaid) != ""
        "@currencyID": ${currency}
        text(): ${=sign * prepaid}
      cbc:PayableAmount:
        "@currencyID": ${currency}
        text(): ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)) + round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2)) - coalesce(sign * prepaid, 0)}
    cac:InvoiceLine:
      $each: row
      $if: isItem
      cbc:ID: ${=position()}
      cbc:InvoicedQuantity: { "@unitCode": "${unit}", text(): "${billedQuantity}" }
      cbc:LineExtensionAmount:
        "@currencyID": ${currency}
        text(): ${net}
      cac:AllowanceCharge:
        $if: lineDiscount != 0
        cbc:ChargeIndicator: "false"
        cbc:AllowanceChargeReasonCode: 95
        cbc:MultiplierFactorNumeric: { $if: discountPercent > 0, $value: "${discountPercent}" }
        cbc:Amount:
          "@currencyID": ${currency}
          text(): ${lineDiscount}
        cbc:BaseAmount:
          $if: discountPercent > 0
          "@currencyID": ${currency}
          text(): ${beforeDiscount}
      cac:Item:
        cbc:Description: ${=trim(itemDescription)}
        cbc:Name: ${itemName}
        cac:SellersItemIdentification/cbc:ID: ${=trim(itemId)}
        cac:StandardItemIdentification/cbc:ID[@schemeID='0160']: ${itemGtin}
        cac:ClassifiedTaxCategory: *category
      cac:Price/cbc:PriceAmount:
        "@currencyID": ${currency}
        text(): ${unitPrice}
