# A Peppol BIS Billing 3 invoice.
version: 1
extends: rowtree:parts/peppol@1
recipe:
  title: Peppol BIS 3 invoice, in UBL
fields:
  typeCheck:
    expr: >-
      assert(documentType == "380", "this row belongs to a credit note, and the recipe writes invoices",
      "Leave such rows out with where: documentType == '380', and convert them with rowtree:peppol-credit-note@1.")
