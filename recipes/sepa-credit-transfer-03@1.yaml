# A SEPA credit transfer in the version of 2009, which some banks still ask for.
version: 1
extends: rowtree:sepa-credit-transfer@1
recipe:
  title: SEPA credit transfer, the older pain.001.001.03
namespaces:
  default: urn:iso:std:iso:20022:tech:xsd:pain.001.001.03
document:
  Document/CstmrCdtTrfInitn:
    PmtInf:
      ReqdExctnDt: ${=format(date, "yyyy-MM-dd")}
      DbtrAgt/FinInstnId:
        BICFI: { $name: BIC }
      CdtTrfTxInf:
        CdtrAgt/FinInstnId/BICFI: { $name: BIC }
