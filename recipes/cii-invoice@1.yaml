# An EN 16931 invoice or credit note as a UN/CEFACT Cross Industry Invoice, the XML inside Factur-X and ZUGFeRD.
version: 1
extends: rowtree:parts/invoice@1
recipe:
  title: EN 16931 invoice or credit note in CII, the XML of Factur-X and ZUGFeRD
  notCovered:
    pdf: Embedding the XML in a PDF/A-3, which makes it a Factur-X or ZUGFeRD file
    profiles: Profiles other than EN 16931, such as XRechnung and EXTENDED, and France's further rules
namespaces:
  rsm: urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100
  ram: urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:100
  udt: urn:un:unece:uncefact:data:standard:UnqualifiedDataType:100
# The same sums recur below, each over the rows of one VAT category and rate. The discount on the invoice is rounded
# first, and the VAT on what is left (BR-CO-17). sumBy(vatGroup, …) adds those rounded amounts up.
document:
  rsm:CrossIndustryInvoice:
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
    rsm:ExchangedDocumentContext/ram:GuidelineSpecifiedDocumentContextParameter/ram:ID: urn:cen.eu:en16931:2017
    rsm:ExchangedDocument:
      ram:ID: ${number}
      ram:TypeCode: ${documentType}
      ram:IssueDateTime/udt:DateTimeString[@format='102']: ${=format(date, "yyyyMMdd")}
      ram:IncludedNote/ram:Content: ${=trim(note)}
    rsm:SupplyChainTradeTransaction:
      ram:IncludedSupplyChainTradeLineItem:
        $each: row
        $if: isItem
        ram:AssociatedDocumentLineDocument/ram:LineID: ${=position()}
        ram:SpecifiedTradeProduct:
          ram:GlobalID[@schemeID='0160']: ${itemGtin}
          ram:SellerAssignedID: ${=trim(itemId)}
          ram:Name: ${itemName}
          ram:Description: ${=trim(itemDescription)}
        ram:SpecifiedLineTradeAgreement/ram:NetPriceProductTradePrice/ram:ChargeAmount: ${unitPrice}
        ram:SpecifiedLineTradeDelivery/ram:BilledQuantity: { "@unitCode": "${unit}", text(): "${billedQuantity}" }
        ram:SpecifiedLineTradeSettlement:
          ram:ApplicableTradeTax: &category
            ram:TypeCode: VAT
            ram:CategoryCode: ${category}
            ram:RateApplicablePercent: { $if: category != "O", $value: "${rate}" }
          ram:SpecifiedTradeAllowanceCharge:
            $if: lineDiscount != 0
            ram:ChargeIndicator/udt:Indicator: "false"
            ram:CalculationPercent: { $if: discountPercent > 0, $value: "${discountPercent}" }
            ram:BasisAmount: { $if: discountPercent > 0, $value: "${beforeDiscount}" }
            ram:ActualAmount: ${lineDiscount}
            ram:ReasonCode: 95
          ram:SpecifiedTradeSettlementLineMonetarySummation/ram:LineTotalAmount: ${net}
      ram:ApplicableHeaderTradeAgreement:
        ram:BuyerReference: ${=trim(buyerReference)}
        ram:SellerTradeParty:
          # Something must identify the seller (BR-CO-26), and the tax number is what is left.
          ram:ID:
            $if: trim(sellerRegistration) == "" && (sellerVat == "" || category == "O")
            $value: ${=trim(sellerTaxNumber)}
          ram:Name: ${sellerName}
          ram:SpecifiedLegalOrganization/ram:ID: ${=trim(sellerRegistration)}
          ram:DefinedTradeContact:
            ram:PersonName: ${=trim(sellerContact)}
            ram:TelephoneUniversalCommunication/ram:CompleteNumber: ${=trim(sellerPhone)}
            ram:EmailURIUniversalCommunication/ram:URIID: ${=trim(sellerEmail)}
          ram:PostalTradeAddress:
            ram:PostcodeCode: ${sellerPostcode}
            ram:LineOne: ${sellerStreet}
            ram:CityName: ${sellerCity}
            ram:CountryID: ${sellerCountry}
          ram:SpecifiedTaxRegistration[1]:
            $if: category != "O"
            ram:ID[@schemeID='VA']: ${sellerVat}
          ram:SpecifiedTaxRegistration[2]/ram:ID[@schemeID='FC']: ${=trim(sellerTaxNumber)}
        ram:BuyerTradeParty:
          ram:ID: ${=trim(buyerId)}
          ram:Name: ${buyerName}
          ram:SpecifiedLegalOrganization/ram:ID: ${=trim(buyerRegistration)}
          ram:PostalTradeAddress:
            ram:PostcodeCode: ${=trim(buyerPostcode)}
            ram:LineOne: ${=trim(buyerStreet)}
            ram:CityName: ${=trim(buyerCity)}
            ram:CountryID: ${buyerCountry}
          ram:URIUniversalCommunication/ram:URIID[@schemeID='EM']: ${=trim(buyerEmail)}
          ram:SpecifiedTaxRegistration:
            $if: category != "O"
            ram:ID[@schemeID='VA']: ${buyerVatNumber}
        ram:BuyerOrderReferencedDocument/ram:IssuerAssignedID: ${=trim(orderReference)}
      # The schema wants this element even when it is empty.
      ram:ApplicableHeaderTradeDelivery:
        $empty: keep
        ram:ShipToTradeParty:
          $empty: omit
          ram:PostalTradeAddress/ram:CountryID: ${=coalesce(deliveryCountry, max(shipToCountry))}
        ram:ActualDeliverySupplyChainEvent:
          $empty: omit
          ram:OccurrenceDateTime/udt:DateTimeString[@format='102']: ${=format(deliveryDate, "yyyyMMdd")}
      ram:ApplicableHeaderTradeSettlement:
        ram:PaymentReference: ${=trim(paymentReference)}
        ram:InvoiceCurrencyCode: ${currency}
        ram:SpecifiedTradeSettlementPaymentMeans:
          $if: max(iban) != ""
          # 58 is a SEPA transfer, and 30 any other.
          ram:TypeCode: '${=currency == "EUR" ? "58" : "30"}'
          ram:PayeePartyCreditorFinancialAccount/ram:IBANID: ${iban}
          ram:PayeeSpecifiedCreditorFinancialInstitution/ram:BICID: ${bic}
        ram:ApplicableTradeTax:
          $group: vatGroup
          $sort: vatGroup
          ram:CalculatedAmount: ${=round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2)}
          ram:TypeCode: VAT
          ram:ExemptionReason: ${reason}
          ram:BasisAmount: ${=sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))}
          ram:CategoryCode: ${category}
          ram:ExemptionReasonCode: ${reasonCode}
          ram:RateApplicablePercent: { $if: category != "O", $value: "${rate}" }
        ram:BillingSpecifiedPeriod:
          ram:StartDateTime/udt:DateTimeString[@format='102']: ${=format(periodStart, "yyyyMMdd")}
          ram:EndDateTime/udt:DateTimeString[@format='102']: ${=format(periodEnd, "yyyyMMdd")}
        # The discount on the invoice, once for each VAT category and rate.
        .:
          $group: vatGroup
          $sort: vatGroup
          ram:SpecifiedTradeAllowanceCharge[1]:
            $if: max(invoiceDiscountPercent) > 0 && count(isItem) > 0
            ram:ChargeIndicator/udt:Indicator: "false"
            ram:CalculationPercent: ${=max(invoiceDiscountPercent)}
            ram:BasisAmount: ${=sum(net, isItem)}
            ram:ActualAmount: ${=round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2)}
            ram:ReasonCode: 95
            ram:CategoryTradeTax: *category
          ram:SpecifiedTradeAllowanceCharge[2]:
            $if: max(invoiceDiscountAmount) > 0
            ram:ChargeIndicator/udt:Indicator: "false"
            ram:ActualAmount: ${=max(invoiceDiscountAmount)}
            ram:ReasonCode: 95
            ram:CategoryTradeTax: *category
        ram:SpecifiedTradeAllowanceCharge:
          $each: row
          $if: "!isItem"
          ram:ChargeIndicator/udt:Indicator: ${=lineType == "charge"}
          ram:ActualAmount: ${=abs(net)}
          ram:Reason: ${itemName}
          ram:CategoryTradeTax: *category
        ram:SpecifiedTradePaymentTerms:
          ram:Description: ${=trim(paymentTerms)}
          ram:DueDateDateTime/udt:DateTimeString[@format='102']: ${=format(dueDate, "yyyyMMdd")}
        ram:SpecifiedTradeSettlementHeaderMonetarySummation:
          ram:LineTotalAmount: ${=sum(net, isItem)}
          ram:ChargeTotalAmount:
            $if: count(lineType == "charge") > 0
            $value: ${=sum(net, lineType == "charge")}
          ram:AllowanceTotalAmount:
            $if: count(lineType == "discount" || invoiceDiscountPercent > 0 || invoiceDiscountAmount > 0) > 0
            $value: ${=sumBy(vatGroup, round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0) - sum(net, lineType == "discount"))}
          ram:TaxBasisTotalAmount: ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)))}
          ram:TaxTotalAmount:
            "@currencyID": ${currency}
            text(): ${=sumBy(vatGroup, round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2))}
          ram:GrandTotalAmount: ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)) + round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2))}
          ram:TotalPrepaidAmount: ${=sign * prepaid}
          ram:DuePayableAmount: ${=sumBy(vatGroup, sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0)) + round((sum(net) - (round(sum(net, isItem) * coalesce(max(invoiceDiscountPercent), 0) / 100, 2) + coalesce(max(invoiceDiscountAmount), 0))) * rate / 100, 2)) - coalesce(sign * prepaid, 0)}
        ram:InvoiceReferencedDocument/ram:IssuerAssignedID: ${=trim(precedingInvoice)}
