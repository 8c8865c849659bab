// The words of column headers, by what they mean. A word may have several meanings, and `a+b` is both at once.
// Words are in lower case and without accents or spaces. They are English, German, French, Italian, Spanish, Dutch,
// Portuguese, Polish, Swedish, Danish, Norwegian and Finnish. The words for the meaning `money` are in currencies.ts.

/** Articles, prepositions and remarks that do not change what a column holds. */
export const FILLER_WORDS = `of the per on for in der des die pro je am zum de du d l la le les di del della dell da do dos
  das el van het voor na za w z av af pa til till i a or oder ou o lub and und et e y lang long kurz short
  jahres monats annual monthly annuelle mensuelle annuale mensile anual mensual 1 optional`;

export const WORDS: Readonly<Record<string, string>> = {
  // What kind of value
  number: `number no nr num n nummer numero nro numer nummeret id identifier identifiant identificativo identificador
    identyfikator tunnus kennung identifikation identification identificacion identificatie idnr ident`,
  code: "code cod codice codigo kod kode koodi kennzeichen schlussel symbol indeks",
  reference:
    "reference ref referenz riferimento rif referencia referentie kenmerk referens referanse viite referencja zeichen",
  date: "date dt datum data fecha f dato pvm paiva paivamaara tag day jour termin",
  name: `name nom nome nombre naam nazwa namn navn nimi denomination denominazione denominacion fullname ragionesociale
    raisonsociale razonsocial razaosocial`,
  description: `description desc descr bezeichnung beschreibung designation libelle descrizione descripcion concepto
    omschrijving beschrijving descricao designacao opis beskrivning benamning beskrivelse kuvaus selite omschr bez`,
  text: "text txt texte testo texto tekst teksti details tresc",
  note: `note notes remark comment bemerkung anmerkung hinweis kommentar remarque commentaire observation nota
    observaciones observacoes opmerking uwagi anteckning merknad`,
  type: "type typ art tipo soort rodzaj tyyppi kind",
  category: "category kategorie categorie categoria kategoria kategori luokka natura warengruppe",
  status: "status state statut stato estado",
  percent:
    "percent pct prozent proz pourcentage percentuale perc porcentaje percentage percentagem procent prosent prosentti",
  rate: "rate satz taux aliquota aliq tipo tarief taxa stawka sats kanta",
  amount: `amount amt betrag montant importo importe monto bedrag montante valor kwota wartosc belopp belob belop summa
    maara value wert waarde valore montante`,
  total: "total sum summe gesamt totale totaal subtotal razem totalt yhteensa somme",
  net: `net netto nett ht neto liquido excl exkl ex ekskl eks exclvat exvat exclbtw exbtw exklmoms eksklmoms exmoms eksmva
    eksklmva exklmwst ohnemwst siniva semiva siva senzaiva ivaesclusa horstaxe veroton`,
  "net+amount": "imponibile baseimponible",
  gross:
    "gross brutto ttc lordo bruto incl inkl inclvat inclbtw inklmoms inklmva inklmwst coniva comiva ivainclusa ivaincluido",
  currency: "currency curr ccy cur wahrung waehrung whg devise monnaie valuta divisa moneda munt moeda waluta valuutta",

  // Who
  customer: `customer cust client buyer billto billing kunde kaufer rechnungsempfanger acheteur cliente cessionario
    comprador klant afnemer adquirente nabywca nabywcy klient kontrahent kund kopare kober kjoper asiakas asiakkaan ostaja kd relatie contact cli`,
  seller:
    "seller verkaufer vendeur venditore cedente vendedor emisor verkoper sprzedawca sprzedawcy saljare saelger selger myyja",
  supplier: `supplier vendor lieferant fournisseur fornitore proveedor leverancier fornecedor dostawca dostawcy leverantor
    leverandor toimittaja`,
  debtor: `debtor payer debitor zahler zahlungspflichtiger zahlungspflichtige schuldner debiteur payeur debitore deudor
    pagador betaler devedor platnik platnika dluznik betalare maksaja auftraggeber ordinante ordenante`,
  creditor: `creditor payee beneficiary recipient empfanger empfaenger zahlungsempfanger begunstigter glaubiger kreditor
    beneficiaire creancier beneficiario creditore acreedor begunstigde crediteur ontvanger credor odbiorca odbiorcy
    mottagare modtager mottaker saaja saajan destino destinatario`,
  member: `member mitglied membre adherent socio associato lid leden associado czlonek medlem jasen donor spender donateur
    tenant mieter locataire`,
  employee: "employee mitarbeiter personal salarie dipendente empleado medewerker werknemer pracownik anstalld ansatt",
  holder: "holder inhaber titulaire intestatario titolare titular houder tenaamstelling wlasciciel innehavare",
  company: "company firma firmy societe entreprise azienda empresa bedrijf foretag virksomhed yritys",
  first: "firstname givenname forename vorname prenom voornaam voorletters imie fornamn fornavn etunimi",
  last: `lastname surname familyname nachname familienname nomdefamille cognome apellido apellidos achternaam apelido
    sobrenome nazwisko efternamn efternavn etternavn sukunimi efternaam`,
  "first+last": "imieinazwisko nomeecognome cognomeenome nombreyapellidos nometprenom",
  our: "our unser unsere notre nos nostro ns nuestra nossa onze var vores",
  "payment+reference": "ocr kid",
  your: "your ihr ihre votre vostro vs su uw er deres",

  // Where
  street: `street strasse str rue voie via calle straat rua ulica gata gatu gade gate vej katu line1`,
  address:
    "address addr adresse anschrift indirizzo direccion domicilio adres morada endereco adress osoite postadresse",
  "house+number": "hausnummer hausnr huisnummer huisnr civico numerocivico nrdomu husnummer husnr",
  house: "house haus",
  postcode: `postcode zip zipcode postalcode plz postleitzahl codepostal cp cap codigopostal codpostal cpostal kodpocztowy
    postnummer postnr postinumero`,
  city: `city town ort stadt wohnort ville commune localite citta comune localita ciudad poblacion localidad municipio plaats
    woonplaats stad cidade localidade miasto miejscowosc postort by poststed sted kaupunki postitoimipaikka`,
  country: "country land lander pays paese nazione pais kraj maa lkz stato",
  email: "email mail courriel correo correoelectronico epost sahkoposti",

  // Invoices
  invoice:
    "invoice inv rechnung re rg rech facture facturation fact fac fattura fatt factura factuur fatura faktura faktury lasku laskun fv",
  document: "document doc beleg dokument dokumentu documento piece",
  creditnote:
    "creditnote creditmemo gutschrift avoir notadicredito notacredito notadecredito abono creditnota kreditnota",
  original: "original preceding ursprung origine originale oorspronkelijke",
  issue: "issue issued ausstellung emission emissione emision expedicion emissao wystawienia facturation",
  due: `due fallig faellig falligkeit faelligkeit zahlbarbis echeance scadenza vencimiento vto verval vencimento
    terminplatnosci terminzaplaty forfallo forfall forfald era zahlungsziel limite`,
  delivery: `delivery supply liefer lev levererat lieferung leistung livraison prestation consegna entrega lever levering dostawy sprzedazy
    leverans toimitus`,
  order:
    "order po purchaseorder bestell bestellung commande cde ordine pedido bestel inkooporder encomenda zamowienia ordre tilaus bondecommande",
  "customer+reference": "leitweg leitwegid bestellerreferenz",
  item: `item article product prod goods service artikel art produkt leistung ware produit prestation articolo prodotto articulo
    producto dienst artigo produto towar towaru produktu usluga uslugi vara vare tuote tuotteen nimike`,
  "item+code": "sku",
  line: "line row position pos zeile ligne riga linea regel linha pozycja pozycji rad linje rivi",
  quantity: `quantity qty menge anzahl anz quantite qte qt quantita qta cantidad cant unidades uds aantal hoeveelheid quantidade
    qtd qtde ilosc antal antall mangd maengde mengde maara kpl liczba hours units stunden heures ore horas uren timmar timer`,
  unit: `unit u uom einheit me einzel stuck unite unitaire um udm unita unitario unidad ud eenheid stuk unidade un jednostka jm jedn
    jednostkowa enhet enhed styck stk a yksikko each hourly`,
  "unit+measure": "mengeneinheit",
  measure: "measure mesure misura medida miary",
  price: "price preis prix prezzo precio prijs preco cena pris hinta pvp vk tarif pr",
  "unit+price": "pu ep apris epreis",
  pricebase: "pe preiseinheit priceunit pricebase basequantity prijseenheid prisenhet",
  discount: "discount disc rabatt remise sconto descuento dto korting desconto desc rabat alennus ale sc",
  vat: "vat tax mwst ust mehrwertsteuer umsatzsteuer steuer tva iva btw moms mva alv podatek podatku",
  "vat+number": `uid ustid ustidnr vatin partitaiva piva nif cif nip nipc contribuinte tvaintracom tvaintracommunautaire
    tvaintra momsregnr momsreg momsregistreringsnummer vatreg vatregistration`,
  registration: `registration siren siret kvk kbo ondernemingsnummer handelsregister orgnr organisationsnummer
    organisasjonsnummer cvr ytunnus`,
  prepaid: `prepaid prepayment downpayment advancepayment alreadypaid amountpaid paidamount anzahlung vorauszahlung bereitsbezahlt
    bereitsgezahlt acompte acconto anticipo aanbetaling vooruitbetaald adiantamento zaliczka forskott forudbetalt forskudd ennakko`,
  exemption: "exemption befreiung exoneration esenzione exencion vrijstelling isencao zwolnienia",
  reason: "reason grund motif motivo reden podstawa",
  terms:
    "terms bedingung bedingungen conditions condizioni condiciones voorwaarden conditie condicoes warunki villkor betingelser",
  peppol: "peppol endpoint",
  gtin: "gtin ean ean13 upc barcode codebarre codebarres codigodebarras codiceabarre streepjescode kodkreskowy streckkod stregkode strekkode viivakoodi",

  // Payments
  iban: "iban",
  account: "account acct coordinate coordonnees konto konta compte conto cuenta rekening conta rachunek rachunku tili",
  bank: "bank banque bancaire banca bancario bancaria bancarie banco bankowy bankowego",
  bic: "bic swift",
  payment: `payment pay transfer zahlung zahl uberweisung paiement reglement virement pagamento bonifico pago transferencia betaling
    betaal pagar pagare recibo platnosci przelewu betalning maksu`,
  execution:
    "execution ausfuhrung esecuzione ejecucion uitvoer uitvoering execucao realizacji wykonania valuta eseguire",
  collection: `collection debit directdebit einzug lastschrift abbuchung prelevement addebito incasso cobro cargo adeudo
    prelever cobranca debito obciazenia`,
  fee: "fee dues beitrag cotisation quota cuota contributie bijdrage skladka avgift kontingent salary gehalt salaire stipendio rata abo abonnement subscription miete loyer rent",
  purpose: `purpose remittance remittanceinformation remittanceinfo memo narrative message verwendungszweck vwz zweck
    buchungstext motif objet communication causale concepto mededeling descritivo tytul tytulem meddelande melding besked viesti betreff oggetto`,
  endtoend: "endtoend e2e",
  mandate: "mandate mandat mandato machtiging mandaat mandatu autorizacao valtakirja",
  "mandate+reference": "rum umr",
  signature: `signature signed signing unterschrift unterzeichnung firma sottoscrizione ondertekening teken dagtekening
    assinatura podpisu podpisania erteilt erteilung`,
  sequence: "sequence seq sequenz sequenza secuencia sequencia volgorde sequentie",
  scheme: "scheme verfahren schema esquema",

  // Products and pages
  title: "title titel titre titolo titulo tytul otsikko",
  url: "url link lien enlace permalink loc location lank lenke linkki path pfad chemin percorso ruta nettadresse webadresse",
  page: "page seite pagina strona strony sida side sivu",
  image: `image img picture photo bild bilder immagine immagini imagen imagenes afbeelding imagem foto zdjecie zdjecia billede
    bilde kuva`,
  additional: "additional extra more gallery weitere zusatz supplementaires aggiuntive adicionales",
  regular: "regular list normal listen main primary haupt hoofd principale principal",
  selling: "selling verkauf vente vendita venta verkoop venda salg forsaljning myynti",
  sale: "sale special offer promo angebot aktion sonder solde promotionnel scontato offerta oferta rebajado aanbieding actie promocyjna rea tilbud",
  stock: `stock instock inventory bestand lager lagerbestand giacenza scorte existencias voorraad estoque stanmagazynowy stan
    saldo lagersaldo varasto`,
  availability: `availability available verfugbarkeit disponibilite disponibilita disponibilidad beschikbaarheid
    disponibilidade dostepnosc tillganglighet saatavuus leverbaar lieferbar disponibile disponible`,
  condition: "condition zustand etat condizione estado staat conditie condicao stan skick",
  brand: "brand marke marque marca merk marka varumarke maerke merke merkki",
  manufacturer: "manufacturer hersteller fabricant produttore fabricante fabrikant producent producenta tillverkare",
  mpn: "mpn partnumber han",
  google: "google",
  group: "group parent gruppe groupe gruppo grupo groep",
  color: "color colour farbe couleur colore kleur cor kolor farg farve farge vari",
  size: "size grosse groesse taille taglia talla maat tamanho rozmiar storlek storrelse koko",
  material: "material matiere materiale materiaal materiaali",
  gender: "gender geschlecht genre sexe genere genero geslacht plec",
  modified: `modified lastmod lastmodified updated lastupdated lastupdate changed geandert anderung letzteanderung aktualisiert
    modifie modification dernieremodification miseajour modifica ultimamodifica aggiornato modificado modificacion
    ultimamodificacion actualizado gewijzigd laatstgewijzigd atualizado modyfikacji andrad aendret endret muokattu sistendret sidstaendret senastandrad`,
  frequency:
    "frequency changefreq changefrequency frequenz haufigkeit frequence frequenza frecuencia frequentie frequencia",
  priority: "priority prio prioritat priorite priorita prioridad prioriteit prioridade priorytet prioritet",
};
