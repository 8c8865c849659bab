version: 1
extends: rowtree:sepa-direct-debit@1
columns:
  debtorName: Naam
  debtorIban: IBAN
  amount: Bedrag
  mandateId: Machtigingskenmerk
  mandateDate: Datum ondertekening
  sequence: Soort
  date: Incassodatum
  remittance: Omschrijving
constants:
  creditorName: Voorbeeldvereniging
  creditorIban: NL47 TEST 0000 0000 09
  creditorId: DE98ZZZ09999999999
