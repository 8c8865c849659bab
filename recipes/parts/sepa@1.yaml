# What SEPA credit transfers and direct debits share. Each row is one payment, from a debtor to a creditor.
version: 1
extends: rowtree:parts/sepa-codes@1
recipe:
  inputs:
    amount: the amount in euros
    currency: the currency, so that a row in any other is refused
    date: the day of payment
    remittance: the text for the other side's statement
    creditorReference: a structured reference that starts with RF, in place of that text
    endToEndId: your own reference, which travels with the payment
    purposeCode: an ISO 20022 purpose code, such as SALA
    debtorName: the name of who pays
    debtorIban: the account that pays
    debtorBic: that account's BIC
    debtorStreet: the street and house number of who pays
    debtorPostcode: the postcode of who pays
    debtorCity: the town of who pays
    debtorCountry: the country of who pays
    creditorName: the name of who is paid
    creditorIban: the account that is paid
    creditorBic: that account's BIC
    creditorStreet: the street and house number of who is paid
    creditorPostcode: the postcode of who is paid
    creditorCity: the town of who is paid
    creditorCountry: the country of who is paid
    batchBooking: true for one entry on your statement for each batch, false for one for each payment
    messageId: the file's ID, which a bank takes only once; by default made from the time and the payments
    created: when the file was made; by default the time of the conversion
  needs:
    debtorAddress: { if: { debtorCity: "*" }, oneOf: [debtorCountry], why: an address must have its country }
    creditorAddress: { if: { creditorCity: "*" }, oneOf: [creditorCountry], why: an address must have its country }
  notCovered:
    sending: Sending or signing the file, as with EBICS
    dates: Checking that a date is a banking day and far enough ahead
    banks: A bank's or a country's own variant, such as Italy's CBI
fields:
  amount:
    required: true
    type: decimal
    accounting: true
    currency: EUR
    scale: 2
    min: "0.01"
    max: "999999999.99"
    hint: A SEPA payment is from 0.01 to 999999999.99 euros. Correct the cell, or leave the row out with where.
  currency: { loose: true, enum: { EUR: EUR, €: EUR, euro: EUR }, hint: SEPA payments are in euros. Leave the row out. }
  date: { required: true, type: date }
  remittance: string
  creditorReference: { identifier: creditor-reference, hint: "Correct the cell. Map any other kind of reference to remittance." }
  # An identifier is never changed to fit, since the other side could no longer match it.
  endToEndId:
    pattern: &identifier "[-A-Za-z0-9?:().,'+ ]+(/[-A-Za-z0-9?:().,'+ ]+)*"
    maxLength: 35
    hint: >-
      A SEPA identifier has at most 35 of the characters A-Z a-z 0-9 / - ? : ( ) . , ' + and space, with no / at an end
      and no //.
  purposeCode: { pattern: "[A-Z]{4}", hint: "Write four capitals, such as SALA." }
  debtorName: { required: true }
  debtorIban: { required: true, identifier: iban }
  debtorBic: &bic
    identifier: bic
    pattern: "[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?"
    hint: Correct the BIC, or leave it empty.
  debtorStreet: string
  debtorPostcode:
    &postcode { pattern: "[-A-Za-z0-9 ]{1,16}", hint: "A postcode has at most 16 letters, digits, spaces and hyphens." }
  debtorCity: string
  creditorName: { required: true }
  creditorIban: { required: true, identifier: iban }
  creditorBic: *bic
  creditorStreet: string
  creditorPostcode: *postcode
  creditorCity: string
  batchBooking: boolean
  messageId:
    pattern: *identifier
    maxLength: 30
    hint: Use at most 30 letters, digits and hyphens. A batch's ID adds its number to them.
  created: dateTime

  timestamp: { expr: "coalesce(created, now())" }
  # Text is brought into the SEPA character set: & becomes +, and what has no spelling there a space.
  debtorNameInSepa:
    expr: trim(replacePattern(replace(latin(debtorName), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 70
  debtorStreetInSepa:
    expr: trim(replacePattern(replace(latin(debtorStreet), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 70
  debtorCityInSepa:
    expr: trim(replacePattern(replace(latin(debtorCity), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 35
  creditorNameInSepa:
    expr: trim(replacePattern(replace(latin(creditorName), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 70
  creditorStreetInSepa:
    expr: trim(replacePattern(replace(latin(creditorStreet), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 70
  creditorCityInSepa:
    expr: trim(replacePattern(replace(latin(creditorCity), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 35
  remittanceInSepa:
    expr: trim(replacePattern(replace(latin(remittance), "&", "+"), "[^-A-Za-z0-9/?:().,'+]+", " "))
    truncate: 140
  accountCountries: { expr: "concat(substring(debtorIban, 1, 2), ' ', substring(creditorIban, 1, 2))" }
  isWithinEea:
    expr: >-
      matches(accountCountries,
      "( ?(AT|BE|BG|CY|CZ|DE|DK|EE|ES|FI|FR|GR|HR|HU|IE|IS|IT|LI|LT|LU|LV|MT|NL|NO|PL|PT|RO|SE|SI|SK))+")
  paymentCheck:
    expr: >-
      assert(isWithinEea || matches(accountCountries,
          "( ?(A[DLT]|B[EG]|C[HYZ]|D[EK]|E[ES]|F[IR]|G[BIR]|H[RU]|I[EST]|L[ITUV]|M[CDEKT]|N[LO]|P[LT]|R[OS]|S[EIKM]|VA))+"),
        concat("one of the accounts is outside the SEPA area: their countries are ", accountCountries), "Pay it another way.")
      && assert(isInCurrency(cell(amount), "EUR"), "the amount is not in euros", "Leave the row out, and pay it another way.")
      && assert(debtorNameInSepa != "" && creditorNameInSepa != "", "a name has no character that SEPA allows",
        "Write it in Latin letters.")
      && assert(remittanceInSepa == "" || creditorReference == "",
        "a SEPA payment has either a text or a structured reference, not both", "Empty one of the two cells.")
      && assert(debtorCityInSepa != "" ? debtorCountry != "" : debtorStreetInSepa == "" && debtorPostcode == "",
        "the debtor's address needs both its town and its country", "Give debtorCity and debtorCountry, or no address.")
      && assert(creditorCityInSepa != "" ? creditorCountry != "" : creditorStreetInSepa == "" && creditorPostcode == "",
        "the creditor's address needs both its town and its country", "Give creditorCity and creditorCountry, or no address.")
      && assert(debtorCityInSepa != "" || isWithinEea,
        concat("with an account outside the EEA (", accountCountries, "), the address of who pays is required"),
        "Give debtorStreet, debtorPostcode, debtorCity and debtorCountry.")
errors:
  fatal: [VALUE_DIFFERS]
