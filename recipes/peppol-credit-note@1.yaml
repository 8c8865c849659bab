# A Peppol BIS Billing 3 credit note.
version: 1
extends: rowtree:parts/peppol@1
recipe:
  title: Peppol BIS 3 credit note, in UBL
  inputs:
    number: the credit note's number, which also names its file
fields:
  documentType: { default: "381" }
  typeCheck:
    expr: >-
      assert(documentType == "381", "this row belongs to an invoice, and the recipe writes credit notes",
      "Leave such rows out with where: documentType == '381', and convert them with rowtree:peppol-invoice@1.")
namespaces:
  default: urn:oasis:names:specification:ubl:schema:xsd:CreditNote-2
document:
  Invoice:
    $name: CreditNote
    cbc:DueDate: null
    cbc:InvoiceTypeCode: { $name: CreditNoteTypeCode }
    cac:InvoiceLine:
      $name: CreditNoteLine
      cbc:InvoicedQuantity: { $name: CreditedQuantity }
