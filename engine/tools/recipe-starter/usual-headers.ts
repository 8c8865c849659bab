// The headers that each input of a recipe usually has, as patterns of the meanings in vocabulary.ts, the best first.
//
//   a b      both meanings          a|b   either          a?   may be missing
//   #name    the cells must be of that kind; see cell-kinds.ts
//   ~ …      a vague header: it counts only if the cells fit the field, and no clearer column is there
//   ! …      a guess: as a vague header, but the user is told to check it
//   ! *      a header that is not understood, so that only the cells speak for it
//   ? …      never paired, but named as a candidate
//
// A header that fits but for one unknown word is a guess too. Money and accounts are never guessed: see pairing.ts.
// `name.before` and `name.after` are columns that are joined to the input's own, as a first name is to a last name.

export type UsualHeaders = Readonly<Record<string, readonly string[]>>;

const CUSTOMER = "customer|debtor|company";
const ID = "number|code|reference";

function addressOf(party: string, who: string): UsualHeaders {
  return {
    [`${party}Street`]: [`${who} street address? house? number?`, `${who} address #words`],
    [`${party}Street.after`]: [`${who} house number`],
    [`${party}Postcode`]: [`${who} postcode address?`],
    [`${party}City`]: [`${who} city address?`],
    [`${party}Country`]: [`${who} country code? address?`],
  };
}

const INVOICE: UsualHeaders = {
  number: [
    `invoice|creditnote ${ID}`,
    "document number",
    "invoice|creditnote #code",
    "~ document #code",
    "~ number #repeats",
    "! number #code",
  ],
  date: ["invoice|creditnote|issue date", "document issue? date", "~ date", "~ issue"],
  dueDate: ["due date? payment? invoice?", "? payment date"],
  documentType: ["~ document|invoice? type", "document|invoice type"],
  currency: ["currency code? invoice|document?"],
  buyerReference: ["customer|your reference", "? reference"],
  orderReference: [`order ${ID} customer|your?`, "~ order #code", "? reference #code"],
  precedingInvoice: [`original invoice ${ID}?`],
  note: ["invoice note|text", "? note"],
  deliveryDate: ["delivery date"],
  deliveryCountry: ["delivery country"],
  buyerName: [`${CUSTOMER} name`, `${CUSTOMER} #words`, "~ name #words", "? account name?"],
  buyerId: ["customer|debtor number|code", "customer|debtor #code"],
  buyerVat: [`${CUSTOMER} vat number|code? #vatNumber`, "vat number|code? #vatNumber"],
  buyerRegistration: [`${CUSTOMER}? registration number?`],
  ...addressOf("buyer", `${CUSTOMER}|invoice|order?`),
  buyerEmail: [`${CUSTOMER}? email address?`],
  buyerEndpoint: [`${CUSTOMER}? peppol number|address?`],
  itemName: ["item|line name", "item #words", "item|line? description", "item|line text", "~ text #words"],
  itemDescription: ["~ item|line? description"],
  itemId: [`item ${ID} stock?`, "item #code", "~ code|reference #code"],
  itemGtin: ["gtin item code|number?", "gtin code|number? #changes"],
  quantity: ["quantity item|line|invoice|delivery?"],
  unit: ["unit measure? code? #words"],
  price: [
    "price unit net? money? item?",
    "price net money? item?",
    "unit amount net? money?",
    "price money? item?",
    "selling price unit? net? money?",
    "unit rate money?",
    "~ rate net? money? #notRate",
    "? price gross unit? money?",
  ],
  discountPercent: ["discount percent|rate line?", "discount line? #percentSigns", "? discount line?"],
  discountAmount: ["discount amount|money line?", "? discount line?"],
  lineTotal: [
    "line amount|total net? money?",
    "net amount|total price? money?",
    "~ net money?",
    "~ amount|total price? money?",
  ],
  vatRate: ["vat rate|percent", "vat code|type? #percentSigns", "vat code|type? #rate", "vat #upTo100"],
  vatCategory: ["vat category code?", "~ vat code|type", "? vat code|type", "? category"],
  exemptionReason: ["vat? exemption reason|text?"],
  invoiceDiscountPercent: ["invoice|document discount percent|rate"],
  invoiceDiscountAmount: ["invoice|document discount amount|money"],
  prepaid: ["prepaid amount? money?"],
  sellerName: ["seller|supplier name", "seller|supplier #words #same"],
  sellerVat: ["seller|supplier vat number? #vatNumber"],
  ...addressOf("seller", "seller|supplier"),
  iban: ["seller|supplier iban", "? iban"],
  paymentReference: ["payment reference"],
  paymentTerms: ["payment? terms #words"],
};

/** `other` is the party that differs from row to row, and `own` the one that sends the file. */
function paymentOf(other: string, who: string, own: string): UsualHeaders {
  return {
    amount: [
      "amount payment|collection|fee? money?",
      "~ total|fee|money amount?",
      "~ invoice|net|gross amount|total money?",
    ],
    currency: ["currency code?"],
    remittance: ["purpose text? payment?", "payment? description|text", "~ payment? reference #words", "? note"],
    creditorReference: ["payment? reference number? #structured"],
    endToEndId: [`endtoend ${ID}?`, "~ payment|our? reference #code", "~ payment|collection number"],
    [`${other}Name`]: [
      `holder account? name?`,
      `${who} name`,
      `${who} #words`,
      "account name",
      `${who}? first last`,
      `${who}? last`,
      "~ name",
    ],
    [`${other}Name.before`]: [`${who}? first`],
    [`${other}Iban`]: [
      `${who} iban account? number|code?`,
      "iban account|bank? number|code?",
      `~ ${who}? account bank? number?`,
      "! * #varies",
    ],
    [`${other}Bic`]: [`${who} bic code?`, "bic bank? code?"],
    ...addressOf(other, `${who}?`),
    [`${own}Name`]: [`${own} name? #same #words`],
    [`${own}Iban`]: [`${own} iban|account`],
    [`${own}Bic`]: [`${own} bic`],
  };
}

const CREDIT_TRANSFER: UsualHeaders = {
  ...paymentOf("creditor", "creditor|supplier|employee|company", "debtor"),
  date: ["execution date? payment?", "payment date?", "due date?", "~ date"],
};

const DIRECT_DEBIT: UsualHeaders = {
  ...paymentOf("debtor", "debtor|customer|member|company", "creditor"),
  date: ["collection date?", "execution date?", "due date?", "payment date", "~ date"],
  creditorId: ["creditor number"],
  mandateId: [`mandate ${ID}`, "~ mandate #notDate"],
  mandateDate: ["mandate signature? date", "signature mandate|date?", "~ mandate"],
  sequence: ["sequence type? collection|payment?", "~ collection|payment|mandate? type", "! *"],
  scheme: ["~ scheme", "~ collection|mandate? type"],
};

const PRODUCT_FEED: UsualHeaders = {
  id: ["item code", "item number|reference", "~ number|code|reference"],
  title: ["item? title", "item name", "name", "item #words", "~ item? description"],
  description: ["item? description text?", "item? text"],
  link: ["item|page? url", "item page"],
  image: ["item|regular? image url?"],
  additionalImages: ["additional image url?"],
  price: ["regular|selling price gross? money?", "price gross vat? money?", "item? price money?", "? price net money?"],
  salePrice: ["sale|discount price gross? money?"],
  currency: ["currency code?"],
  availability: ["availability status?", "~ stock status? #words"],
  stock: ["stock quantity?", "~ quantity availability?"],
  availabilityDate: ["availability date"],
  condition: ["~ condition"],
  brand: ["brand name?", "manufacturer name?"],
  gtin: ["gtin item? code|number?"],
  mpn: ["mpn manufacturer?", `manufacturer item? ${ID}`],
  googleCategory: ["google item? category"],
  productType: ["item type", "item? category"],
  itemGroupId: [`group item? ${ID}`],
  color: ["color"],
  size: ["size"],
  material: ["material"],
  gender: ["~ gender"],
};

const SITEMAP: UsualHeaders = {
  url: ["page? url address?", "~ page|address #address", "! * #address"],
  modified: ["~ modified date?", "~ date"],
  modifiedAt: ["modified date? #withTime"],
  changeFrequency: ["frequency modified?"],
  priority: ["priority"],
};

/** By a recipe's name without its version. */
export const USUAL_HEADERS: Readonly<Record<string, UsualHeaders>> = {
  "cii-invoice": INVOICE,
  "peppol-invoice": INVOICE,
  "peppol-credit-note": {
    ...INVOICE,
    number: [`creditnote ${ID}?`, ...INVOICE.number],
    date: ["creditnote date", ...INVOICE.date],
    precedingInvoice: [...INVOICE.precedingInvoice, `~ invoice ${ID}?`],
  },
  "sepa-credit-transfer": CREDIT_TRANSFER,
  "sepa-credit-transfer-03": CREDIT_TRANSFER,
  "sepa-direct-debit": DIRECT_DEBIT,
  "google-product-feed": PRODUCT_FEED,
  sitemap: SITEMAP,
};
