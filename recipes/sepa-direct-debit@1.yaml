# A SEPA direct debit, with one batch for each day, sequence type and collecting account.
version: 1
extends: rowtree:parts/sepa@1
recipe:
  title: SEPA direct debit, pain.008.001.08
  inputs:
    date: the day of collection
    creditorName: your name
    creditorIban: your account
    creditorId: your SEPA creditor identifier
    mandateId: the mandate's reference
    mandateDate: the day on which the mandate was signed
    sequence: FRST first, RCUR recurring, FNAL final or OOFF one-off
    scheme: CORE, or B2B between businesses
  notCovered:
    mandates: Amended and electronic mandates, and notifying the debtors
fields:
  creditorId: { required: true, identifier: creditor-id }
  mandateId:
    required: true
    pattern: "[-A-Za-z0-9?:().,'+][-A-Za-z0-9?:().,'+ ]*(/[-A-Za-z0-9?:().,'+ ]+)*"
    maxLength: 35
    hint: >-
      A mandate's reference has at most 35 of the characters A-Z a-z 0-9 / - ? : ( ) . , ' + and space, with no / at an
      end and no //.
  mandateDate: { required: true, type: date }
  sequence:
    default: RCUR
    loose: true
    enum: {
      FRST: FRST, RCUR: RCUR, FNAL: FNAL, OOFF: OOFF,
      first: FRST, erste: FRST, erstmalig: FRST, Erstlastschrift: FRST, premier: FRST, primo: FRST, primero: FRST, eerste: FRST,
      recurring: RCUR, recurrent: RCUR, wiederkehrend: RCUR, Folgelastschrift: RCUR, ricorrente: RCUR, recurrente: RCUR,
      recorrente: RCUR, doorlopend: RCUR, herhaald: RCUR,
      final: FNAL, last: FNAL, letzte: FNAL, letztmalig: FNAL, dernier: FNAL, ultimo: FNAL, laatste: FNAL,
      one-off: OOFF, einmalig: OOFF, Einmallastschrift: OOFF, ponctuel: OOFF, unico: OOFF, eenmalig: OOFF, pontual: OOFF,
      }
  scheme: { default: CORE, loose: true, enum: { CORE: CORE, B2B: B2B, Basis: CORE, Firmen: B2B } }
  debitCheck:
    expr: >-
      assert(mandateDate <= date, concat("the mandate was signed on ", mandateDate, ", after the collection on ", date),
        "Correct the date that is wrong.")
      && assert(debtorBic != "" || isWithinEea,
        concat("with an account outside the EEA (", accountCountries, "), the debtor's BIC is required"),
        "Give debtorBic a column, and fill it on this line.")
namespaces:
  default: urn:iso:std:iso:20022:tech:xsd:pain.008.001.08
document:
  Document/CstmrDrctDbtInitn:
    $empty: omit
    $check: >-
      assert(count() > 0, "there is no payment to write", "A SEPA file needs at least one row.")
      && assert(min(scheme) == max(scheme), "CORE and B2B debits cannot share a file", "Convert each with a where of its own.")
    GrpHdr:
      MsgId: >-
        ${=coalesce(messageId, concat(format(timestamp, "yyyyMMddHHmmss"), "-",
          substring(sha256(concat(fileName(), count(), sum(amount), min(debtorIban), last(debtorIban), min(date))), 1, 12)))}
      CreDtTm: ${timestamp}
      NbOfTxs: ${=count()}
      CtrlSum: ${=sum(amount)}
      InitgPty/Nm: ${creditorNameInSepa}
    PmtInf:
      $group: [date, sequence, creditorIban, creditorId]
      $sort: [date, sequence, creditorIban, creditorId]
      PmtInfId: >-
        ${=coalesce(messageId, concat(format(timestamp, "yyyyMMddHHmmss"), "-",
          substring(sha256(concat(fileName(), count(), sum(amount), min(debtorIban), last(debtorIban), min(date))), 1, 12)))}-${=position()}
      PmtMtd: DD
      BtchBookg: ${batchBooking}
      NbOfTxs: ${=count()}
      CtrlSum: ${=sum(amount)}
      PmtTpInf:
        SvcLvl/Cd: SEPA
        LclInstrm/Cd: ${scheme}
        SeqTp: ${sequence}
      ReqdColltnDt: ${=format(date, "yyyy-MM-dd")}
      Cdtr:
        Nm: ${creditorNameInSepa}
        PstlAdr:
          $if: creditorCityInSepa != ""
          StrtNm: ${creditorStreetInSepa}
          PstCd: ${creditorPostcode}
          TwnNm: ${creditorCityInSepa}
          Ctry: ${creditorCountry}
      CdtrAcct/Id/IBAN: ${creditorIban}
      CdtrAgt/FinInstnId:
        BICFI: { $value: "${creditorBic}" }
        Othr: { $if: creditorBic == "", Id: NOTPROVIDED }
      ChrgBr: SLEV
      CdtrSchmeId/Id/PrvtId/Othr:
        Id: ${creditorId}
        SchmeNm/Prtry: SEPA
      DrctDbtTxInf:
        $each: row
        PmtId/EndToEndId: ${=coalesce(trim(endToEndId), "NOTPROVIDED")}
        InstdAmt[@Ccy='EUR']: ${amount}
        DrctDbtTx/MndtRltdInf:
          MndtId: ${mandateId}
          DtOfSgntr: ${=format(mandateDate, "yyyy-MM-dd")}
        DbtrAgt/FinInstnId:
          BICFI: { $value: "${debtorBic}" }
          Othr: { $if: debtorBic == "", Id: NOTPROVIDED }
        Dbtr:
          Nm: ${debtorNameInSepa}
          PstlAdr:
            $if: debtorCityInSepa != ""
            StrtNm: ${debtorStreetInSepa}
            PstCd: ${debtorPostcode}
            TwnNm: ${debtorCityInSepa}
            Ctry: ${debtorCountry}
        DbtrAcct/Id/IBAN: ${debtorIban}
        Purp/Cd: ${purposeCode}
        RmtInf:
          Ustrd: ${remittanceInSepa}
          Strd:
            $if: creditorReference != ""
            CdtrRefInf:
              Tp/CdOrPrtry/Cd: SCOR
              Tp/Issr: ISO
              Ref: ${creditorReference}
