version: 1
extends: rowtree:sepa-credit-transfer@1
columns:
  creditorName: Payee
  creditorIban: IBAN
  creditorBic: BIC
  amount: Amount
  date: Pay on
  endToEndId: Reference
  remittance: Details
constants:
  debtorName: Example Trading GmbH
  debtorIban: DE21 0000 0000 0000 0090 00
