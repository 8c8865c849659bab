// examples/sepa-credit-transfer, by hand. Each payment is rendered as it is read, and waits with its batch for the sums.
import anyAscii from "any-ascii";
import { DECLARATION, flush, HeldOutput, readRows, useByteStrings, write } from "./streaming.ts";
import {
  bad,
  centsReader,
  decodeUtf8,
  encodeUtf8,
  money,
  required,
  startOfDay,
  truncate,
  uniqueIds,
  xmlText,
} from "./values.ts";

interface Batch {
  date: string;
  count: number;
  cents: number;
  payments: HeldOutput;
}

const IBAN = /^[A-Z]{2}[0-9]{2}[A-Z0-9]{1,30}$/;
const BIC = /^[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}(?:[A-Z0-9]{3})?$/;
const NOT_ASCII = /[\x80-\xff]/;
const MAX_CENTS = 99_999_999_999;

const [run, created] = [3, 4].map((at) => xmlText(encodeUtf8(required(process.argv[at] ?? ""))));
const checkReference = uniqueIds(35);
const readCents = centsReader(".", ",");
const batchesByCell = new Map<string, Batch>();

function latin(text: string): string {
  return NOT_ASCII.test(text) ? anyAscii(decodeUtf8(text).normalize("NFC")) : text;
}

/** A date is checked and converted once, for its first payment. */
function startBatch(cell: string): Batch {
  if (!/^\d\d\.\d\d\.\d{4}$/.test(cell)) bad(cell);
  const date = cell.split(".").reverse().join("-");
  startOfDay(date);
  const batch = { date, count: 0, cents: 0, payments: new HeldOutput() };
  batchesByCell.set(cell, batch);
  return batch;
}

function addPayment([reference, payee, iban, bic, amount, due, details]: string[]): void {
  const cents = readCents(amount);
  if (cents < 1 || cents > MAX_CENTS) bad(amount);
  if (!IBAN.test(iban)) bad(iban);
  if (bic !== "" && !BIC.test(bic)) bad(bic);
  const remittance = truncate(latin(details), 140);
  const agentXml =
    bic &&
    `
        <CdtrAgt>
          <FinInstnId>
            <BICFI>${bic}</BICFI>
          </FinInstnId>
        </CdtrAgt>`;
  const remittanceXml =
    remittance &&
    `
        <RmtInf>
          <Ustrd>${xmlText(remittance)}</Ustrd>
        </RmtInf>`;

  const batch = batchesByCell.get(due) ?? startBatch(due);
  batch.count++;
  batch.cents += cents;
  batch.payments.add(`      <CdtTrfTxInf>
        <PmtId>
          <EndToEndId>${xmlText(checkReference(reference))}</EndToEndId>
        </PmtId>
        <Amt>
          <InstdAmt Ccy="EUR">${money(cents)}</InstdAmt>
        </Amt>${agentXml}
        <Cdtr>
          <Nm>${xmlText(required(truncate(latin(payee), 70)))}</Nm>
        </Cdtr>
        <CdtrAcct>
          <Id>
            <IBAN>${iban}</IBAN>
          </Id>
        </CdtrAcct>${remittanceXml}
      </CdtTrfTxInf>\n`);
}

function writeBatch(batch: Batch, index: number): void {
  write(`    <PmtInf>
      <PmtInfId>${run}-${String(index + 1).padStart(3, "0")}</PmtInfId>
      <PmtMtd>TRF</PmtMtd>
      <NbOfTxs>${batch.count}</NbOfTxs>
      <CtrlSum>${money(batch.cents)}</CtrlSum>
      <PmtTpInf>
        <SvcLvl>
          <Cd>SEPA</Cd>
        </SvcLvl>
      </PmtTpInf>
      <ReqdExctnDt>
        <Dt>${batch.date}</Dt>
      </ReqdExctnDt>
      <Dbtr>
        <Nm>Example Trading GmbH</Nm>
      </Dbtr>
      <DbtrAcct>
        <Id>
          <IBAN>DE21000000000000009000</IBAN>
        </Id>
      </DbtrAcct>
      <DbtrAgt>
        <FinInstnId>
          <BICFI>EXMPDEFFXXX</BICFI>
        </FinInstnId>
      </DbtrAgt>
      <ChrgBr>SLEV</ChrgBr>\n`);
  batch.payments.release();
  write("    </PmtInf>\n");
}

useByteStrings();
readRows(() => addPayment, ";");

const batches = [...batchesByCell.values()].sort((a, b) => (a.date < b.date ? -1 : 1));
const totalCents = batches.reduce((sum, batch) => sum + batch.cents, 0);
if (!Number.isSafeInteger(totalCents)) bad("the control sum is too large to be exact");
write(`${DECLARATION}<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.09">
  <CstmrCdtTrfInitn>
    <GrpHdr>
      <MsgId>${run}</MsgId>
      <CreDtTm>${created}</CreDtTm>
      <NbOfTxs>${batches.reduce((sum, batch) => sum + batch.count, 0)}</NbOfTxs>
      <CtrlSum>${money(totalCents)}</CtrlSum>
      <InitgPty>
        <Nm>Example Trading GmbH</Nm>
      </InitgPty>
    </GrpHdr>\n`);
batches.forEach(writeBatch);
write("  </CstmrCdtTrfInitn>\n</Document>\n");
flush();
