# A SEPA credit transfer, with one batch for each day and paying account.
version: 1
extends: rowtree:parts/sepa@1
recipe:
  title: SEPA credit transfer, pain.001.001.09
  inputs:
    date: the day on which your bank is to pay
    debtorName: your name
    debtorIban: your account
    categoryPurpose: the kind of batch, such as SALA for salaries
  notCovered:
    other: Instant payments, other currencies, and payments on behalf of others
fields:
  categoryPurpose: { pattern: "[A-Z]{4}", hint: "Write four capitals, such as SALA." }
namespaces:
  default: urn:iso:std:iso:20022:tech:xsd:pain.001.001.09
document:
  Document/CstmrCdtTrfInitn:
    $empty: omit
    $check: >-
      assert(count() > 0, "there is no payment to write", "A SEPA file needs at least one row.")
    GrpHdr:
      MsgId: >-
        ${=coalesce(messageId, concat(format(timestamp, "yyyyMMddHHmmss"), "-",
          substring(sha256(concat(fileName(), count(), sum(amount), min(creditorIban), last(creditorIban), min(date))), 1, 12)))}
      CreDtTm: ${timestamp}
      NbOfTxs: ${=count()}
      CtrlSum: ${=sum(amount)}
      InitgPty/Nm: ${debtorNameInSepa}
    PmtInf:
      $group: [date, debtorIban, categoryPurpose]
      $sort: [date, debtorIban, categoryPurpose]
      PmtInfId: >-
        ${=coalesce(messageId, concat(format(timestamp, "yyyyMMddHHmmss"), "-",
          substring(sha256(concat(fileName(), count(), sum(amount), min(creditorIban), last(creditorIban), min(date))), 1, 12)))}-${=position()}
      PmtMtd: TRF
      BtchBookg: ${batchBooking}
      NbOfTxs: ${=count()}
      CtrlSum: ${=sum(amount)}
      PmtTpInf/SvcLvl/Cd: SEPA
      PmtTpInf/CtgyPurp/Cd: ${categoryPurpose}
      ReqdExctnDt:
        Dt: ${=format(date, "yyyy-MM-dd")}
      Dbtr:
        Nm: ${debtorNameInSepa}
        PstlAdr:
          $if: debtorCityInSepa != ""
          StrtNm: ${debtorStreetInSepa}
          PstCd: ${debtorPostcode}
          TwnNm: ${debtorCityInSepa}
          Ctry: ${debtorCountry}
      DbtrAcct/Id/IBAN: ${debtorIban}
      DbtrAgt/FinInstnId:
        BICFI: { $value: "${debtorBic}" }
        Othr: { $if: debtorBic == "", Id: NOTPROVIDED }
      ChrgBr: SLEV
      CdtTrfTxInf:
        $each: row
        PmtId/EndToEndId: ${=coalesce(trim(endToEndId), "NOTPROVIDED")}
        Amt/InstdAmt[@Ccy='EUR']: ${amount}
        CdtrAgt/FinInstnId/BICFI: { $value: "${creditorBic}" }
        Cdtr:
          Nm: ${creditorNameInSepa}
          PstlAdr:
            $if: creditorCityInSepa != ""
            StrtNm: ${creditorStreetInSepa}
            PstCd: ${creditorPostcode}
            TwnNm: ${creditorCityInSepa}
            Ctry: ${creditorCountry}
        CdtrAcct/Id/IBAN: ${creditorIban}
        Purp/Cd: ${purposeCode}
        RmtInf:
          Ustrd: ${remittanceInSepa}
          Strd:
            $if: creditorReference != ""
            CdtrRefInf:
              Tp/CdOrPrtry/Cd: SCOR
              Tp/Issr: ISO
              Ref: ${creditorReference}
