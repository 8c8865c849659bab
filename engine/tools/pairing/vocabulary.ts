// The words that exports and schemas use for the same thing. This is about language: it names no schema's paths.
//
// A key is one concept, or several with spaces between. Its words are folded (see nodes/words.ts), and a phrase is
// written as one word. `*` stands for an ending of up to three letters. Plurals in -s and compounds of these words,
// such as "Rechnungsnummer", need no entry. The languages are English, German, French, Italian, Spanish, Portuguese,
// Dutch, Polish and the Scandinavian ones, with the abbreviations of ISO 20022 and the wording of UN/CEFACT and UBL.

export const WORDS: Readonly<Record<string, string>> = {
  // Words that say nothing about a value: grammar, and the padding in the names of large standards.
  "": `a an the of for to in on at by or and is this that which as with its per der die das des dem am von fur und im de du
    la le les l d et au di del della dei il lo da do dos el los y e o en het van w z na i x specified applicable
    included associated defined trade supplychain exchanged header information info inf details detail dtls dati dane
    related rltd party parties pty pties tradeagreement tradesettlement tradedelivery postal pstl string iso structure
    classified anagrafica anagrafici generali general group grp sellerassigned supplierassigned assigned wrapper
    element descriptive lub oraz dotyczac* identyfikacyjne podmiot datos dados daten angaben`,

  // What kind of value it is
  id: `identifier identification identificacion identificacao identificativo identifiant identyfikator identity number no
    nr num nb nbr nummer numero numer numeru nro kennung ident key doi`,
  code: "cd cod codice codigo kod kode kodu schlussel",
  "code other": "proprietary prtry",
  codelist: "",
  reference: "ref referenz referencia riferimento rif referentie kenmerk referanse",
  name: `nm nom nome nombre naam navn namn nazw* denominazione denominacion ragionesociale raisonsociale razonsocial
    razaosocial fullname registrationname legalname firma firmenname`,
  description: `desc descr dsc beschreibung bezeichnung designation libelle descrizione descripcion descricao omschrijving
    opis beskrivelse beskrivning abstract summary`,
  text: "txt texte testo texto tekst unstructured ustrd narrative",
  note: "comment cmt remark memo bemerkung notiz kommentar commentaire remarque observacion* observacao opmerking uwagi",
  date: "dt dat datum data fecha dato datetime dttm dh",
  time: "tm timestamp zeit uhrzeit heure ora hora tijd",
  amount: "amt betrag montant importo importe bedrag kwot* belop belopp chargeamount sum summe somme",
  value: "val wert valeur valore valor waarde wartosc",
  type: "tp typ tipo kind art soort rodzaj",
  percent: "percentage pct rate satz prozent taux aliquota percentuale porcentaje tasa tarief stawk* sats",
  indicator: "ind flag",

  // Parties
  buyer: `accountingcustomer customer client cust cstmr purchaser billto soldto kunde kunden kaufer rechnungsempfanger acheteur cliente
    cessionario committente acquirente comprador klant afnemer nabywc* klient* kund kjoper invoicee invoicerecipient`,
  seller: `accountingsupplier supplier vendor lieferant* verkaufer rechnungssteller biller fournisseur vendeur fornitore cedente prestatore
    proveedor vendedor emisor emitente fornecedor leverancier sprzedawc* dostawc* leverandor leverantor`,
  debtor: "dbtr payer debitor zahler zahlungspflichtiger debiteur debitore deudor ordenante pagador platnik",
  creditor: `cdtr payee beneficiary kreditor glaubiger begunstigter zahlungsempfanger creancier beneficiaire creditore
    beneficiario acreedor begunstigde crediteur`,
  recipient: "receiver rcpt empfanger destinataire destinatario receptor ontvanger odbiorc* mottaker",
  sender: "sndr shipper consignor absender versender expediteur mittente remitente remetente afzender nadawc* avsender",
  company: "corporate organisation organization org unternehmen societe entreprise azienda empresa bedrijf legalentity",
  contact: "ctct kontakt ansprechpartner contatto contacto",
  person: "individual persona personne",
  author: "creator contributor autor auteur autore verfasser",
  publisher: "publishing verlag editeur editore editorial uitgever wydawca",
  manufacturer: "hersteller fabricant produttore fabricante fabrikant producent",
  "first name": "firstname givenname forename vorname prenom voornaam imie fornavn namesbeforekey",
  "last name": "lastname surname familyname nachname cognome apellido achternaam nazwisko etternavn keynames",
  birth: "born geburt* naissance nascita nacimiento geboorte urodzenia",
  "birth date": "dob birthday",

  // Addresses
  address: "addr adr adresse anschrift indirizzo direccion domicilio endereco ender adres* sede",
  street: "strt strasse str rue via calle rua logradouro straat ulica gate gata lineone addressline adrline",
  building: "bldg house haus civico huis domu",
  postcode: `postalcode postalzone zip zipcode pstcd plz postleitzahl codepostal cp cap codigopostal cep kodpocztowy postnr
    postnummer`,
  city: `town twn ort stadt ville commune citta comune localita ciudad poblacion localidad municipio cidade plaats
    woonplaats stad miasto miejscowosc poststed`,
  region: "state province county provincia bundesland countrysubentity countrysubdivision ctrysubdvsn wojewodztwo uf",
  country: "ctry land pays nazione paese pais kraj* nation",
  email: "mail electronicmail courriel correo epost emailaddress",
  phone: "telephone tel phne telefon telefono telefone telefoon fone",
  url: "uri link href loc website webpage homepage",

  // Documents
  invoice: "inv invoiced billed rechnung* facture fattura factura fatura factuur faktur* notafiscal",
  document: "doc beleg documento dokument*",
  issue: "issued ausstellung* emission emissione emision emissao expedicion wystawienia",
  order: "po purchaseorder bestellung bestell auftrag* commande ordine pedido bestelling zamowieni* ordre",
  line: "ln lineitem position pos zeile ligne linea linee riga linha regel wiersz* pozycj* lp linje row record",
  transaction: "tx txn trans voucher bilag transaktion transazione transaccion",
  entry: "ntry",
  booking: "bookg posting posted buchung* boeking",
  due: "fallig falligkeit* echeance scadenza vencimiento vencimento verval* termin forfall*",
  delivery: "delivered dlvry shipto shipping lieferung liefer livraison consegna entrega levering dostaw*",
  shipment:
    "ship shipped dispatch despatch consignment versand sendung* envoi spedizione envio verzend* zending wysylk*",
  period: "prd periode periodo zeitraum okres",
  start: "begin from beginn debut inizio inicio",
  end: "until ende fin fine",
  year: "yr jahr annee anno ano jaar rok",
  status: "sts stato estado statut",
  language: "lang sprache langue lingua idioma taal jezyk",
  title: "titel titre titolo titulo tytul",
  subject: "keyword tag topic schlagwort stichwort motcle",
  rights: "licence license lizenz licenza licencia",
  last: "letzte dernier ultimo",
  cost: "kosten cout costo",
  modified: "mod updated changed geandert",
  category: "ctgy kategorie categorie categoria kategoria warengruppe",

  // Goods
  item: `product prod article goods sellersitem artikel produkt* produit articolo prodotto articulo producto produto
    artigo towar* vare`,
  "item id": "sku isbn artnr artno supplieraid supplierpid",
  gtin: "ean upc barcode globalid standarditem",
  quantity:
    "qty qte qta qtd qtde menge anzahl quantite quantita cantidad quantidade aantal hoeveelheid ilosc antall antal",
  unit: `uom um unitofmeasure measureunit einheit mengeneinheit unite unita unitamisura unitadimisura unidad unidade
    eenheid jednostka jm miara enhet`,
  price: `unitprice preis einzelpreis stuckpreis prix pu prixunitaire prezzo prezzounitario precio preciounitario
    preco precounitario valorunitario prijs stukprijs cena cenajednostkowa pris enhetspris`,
  total: "ttl tot gesamt totale totaal razem extension",
  net: "netto ht neto exclusive excl withouttax taxexclusive exclvat",
  gross: "brutto ttc bruto inclusive incl withtax taxinclusive inclvat",
  discount: "allowance rabatt remise sconto descuento desconto korting rabat",
  image: "picture photo bild foto immagine imagen afbeelding",
  weight: "gewicht poids peso waga",
  brand: "marke marque marca merk",
  colour: "color farbe couleur colore kleur",

  // Tax and money
  vat: "mwst ust umsatzsteuer mehrwertsteuer tva iva btw mva moms dph",
  tax: "partytaxscheme taxregistration taxcategory steuer taxe imposta impuesto imposto belasting podat* fiscal fiscale",
  "tax scheme": "taxscheme",
  "vat id": "partitaiva piva ustid ustidnr uid vatin",
  "tax id": "nip nif cif tin",
  "company id": "siret siren kvk orgnr regno regnr registrationnumber",
  currency: "ccy cur curr wahrung devise valuta divisa moneda moeda munt walut*",
  payment: "pmt pay zahlung* paiement pagamento pago betaling platnosc*",
  account: "acct acc konto compte conto cuenta conta rekening rachun*",
  iban: "",
  bic: "bicfi swift swiftcode",
  bank: "banque banca banco financialinstitution fininstn agent agt",
  debit: "dbt soll dare debe debet",
  credit: "cdt haben avere haber kredit",
  balance: "bal saldo solde",
  mandate: "mndt mandat* mandato machtiging",
  signature: "sgntr signed unterschrift",
  remittance: "rmt verwendungszweck causale concepto mededeling",
  purpose: "purp zweck motif objet",
  execution: "exctn ausfuhrung* esecuzione ejecucion uitvoering",
  collection: "colltn einzug* prelevement incasso cobro",
  requested: "reqd instructed instd",
  sequence: "seq sequenz",
  endtoend: "e2e",
  other: "othr additional addtl",
  list: "lst liste",
  short: "kurz",
  long: "",
  "short description": "kurztext",
  "long description": "langtext",
  holder: "inhaber titulaire titolare titular",
  ultimate: "ultmt",

  // Places
  latitude: "lat breitengrad latitudine latitud",
  longitude: "lon lng langengrad longitudine longitud",
  elevation: "ele altitude hohe",
  symbol: "sym icon",
};

/** These say what kind of value a node has, and not what it is about. */
export const GENERIC: ReadonlySet<string> = new Set(
  "id code reference name description text date time amount value type percent indicator".split(" "),
);

/** These go without saying: a date is the date of issue, and a price is net. */
export const USUAL: ReadonlySet<string> = new Set(
  "issue document net requested company endtoend list short holder".split(" "),
);

/** Concepts that often stand for each other, and how well, from 0 to 1. */
export const RELATED: readonly (readonly [string, string, number])[] = [
  ["id", "code", 0.85],
  ["id", "reference", 0.85],
  ["code", "reference", 0.6],
  ["code", "type", 0.6],
  ["name", "description", 0.7],
  ["name", "title", 0.7],
  ["description", "text", 0.85],
  ["description", "note", 0.7],
  ["note", "text", 0.8],
  ["date", "time", 0.75],
  ["amount", "value", 0.85],
  ["amount", "total", 0.75],
  ["cost", "price", 0.8],
  ["vat", "tax", 0.9],
  ["invoice", "document", 0.9],
  ["item", "line", 0.7],
  ["buyer", "debtor", 0.9],
  ["seller", "creditor", 0.9],
  ["recipient", "buyer", 0.85],
  ["recipient", "creditor", 0.85],
  ["address", "street", 0.8],
  ["purpose", "remittance", 0.9],
  ["remittance", "description", 0.75],
  ["shipment", "delivery", 0.8],
  ["payment", "execution", 0.7],
  ["booking", "transaction", 0.6],
];

/** What a word implies, mostly what the value is part of. A column "City" leads through an element "Address" without naming it. */
export const IMPLIES: Readonly<Record<string, readonly string[]>> = {
  street: ["address"],
  building: ["address"],
  postcode: ["address"],
  city: ["address"],
  region: ["address"],
  country: ["address"],
  email: ["contact"],
  phone: ["contact"],
  iban: ["account"],
  bic: ["bank"],
  due: ["payment"],
  price: ["item", "line"],
  quantity: ["item", "line"],
  discount: ["line"],
  description: ["item"],
  item: ["line"],
  gtin: ["item"],
  language: ["code"],
  currency: ["code"],
  author: ["person"],
  first: ["person"],
  last: ["person"],
  birth: ["person"],
  mandate: ["debit"],
  unit: ["quantity", "code"],
  vat: ["item"],
  tax: ["item"],
  endtoend: ["payment"],
};

export type Side = "buyer" | "seller";

/** The two sides of a trade or a payment. */
export const SIDES: ReadonlyMap<string, Side> = new Map([
  ["buyer", "buyer"],
  ["debtor", "buyer"],
  ["seller", "seller"],
  ["creditor", "seller"],
]);

/** The values that either side has, so that their names alone do not say whose they are. */
export const OF_A_PARTY: ReadonlySet<string> = new Set(
  "name company contact address street building postcode city region country email phone iban bic vat tax".split(" "),
);
