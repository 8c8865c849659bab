// Writes one document to memory as XML, runs the rules on it, and says where each broken rule comes from.

import type { Attr, Element, Node } from "slimdom";
import { InputError } from "../../base/errors.ts";
import type { Sink } from "../../base/host.ts";
import type { RulePlace } from "../../base/report.ts";
import { type DocumentCode, generateDocument } from "../../codegen/document.ts";
import type { Program } from "../../codegen/steps/step.ts";
import { XmlSteps } from "../../codegen/steps/xml.ts";
import { Findings } from "../../plan/findings.ts";
import type { Rule, RuleSet } from "../../rules/compile/rule-set.ts";
import { LIMITS, secondsFor } from "../../rules/limits.ts";
import { parseDocument, validate } from "../../rules/validate.ts";
import type { Rows } from "../../store/rows.ts";
import { writeDocument } from "../document-writer.ts";
import type { Executable } from "../executable.ts";
import { SinkWriter } from "../sink-writer.ts";
import { Tracer } from "./trace.ts";

/** One place where one rule is broken. */
export interface Breach extends RulePlace {
  id: string;
  isWarning: boolean;
}

const MAX_TEXT = 1000;

export class DocumentCheck {
  private readonly executable: Executable;
  private readonly ruleSets: readonly RuleSet[];
  private readonly code: DocumentCode;
  private readonly applied = new Set<Rule>();
  private tracing: { tracer: Tracer; code: DocumentCode } | undefined;

  constructor(executable: Executable, ruleSets: readonly RuleSet[]) {
    const { definition, root } = executable.plan;
    // The output's own steps have the schema's checks, whose faults are the clearer ones, and so come first.
    const own = executable.checked.programs.find(({ format }) => format === "xml");
    const steps = own?.steps ?? new XmlSteps(definition, new Findings(), false).document(root, undefined);
    this.executable = executable;
    this.ruleSets = ruleSets;
    this.code = this.trialOf({ format: "xml", steps });
  }

  async breachesIn(rows: Rows): Promise<Breach[]> {
    const xml = await this.write(this.code, rows, LIMITS.documentBytes);
    const document = parseDocument(xml.toString());
    const { pacer } = this.executable.session;
    const violations = await validate(this.ruleSets, document, pacer, secondsFor(xml.length), this.applied);
    if (violations.length === 0) return [];
    if (!this.tracing) {
      const tracer = new Tracer(this.executable.plan);
      this.tracing = { tracer, code: this.trialOf(tracer.program) };
    }
    const traced = parseDocument(String(await this.write(this.tracing.code, rows, Infinity)));
    const originOf = this.tracing.tracer.originsIn(document, traced);
    const paths = new Paths();
    return violations.map(({ id, isWarning, text, node }) => {
      const { line, place } = originOf(node);
      const short = text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT).toWellFormed()}…` : text;
      return { id, isWarning, text: short, line, path: paths.of(node), mapping: { uri: place.uri, line: place.line } };
    });
  }

  /** The first rule of each set of which no rule has had a node in any document so far. */
  unusedSets(): Rule[] {
    const sets = this.ruleSets.map((set) => set.flat());
    return sets.flatMap((rules) => (rules.some((rule) => this.applied.has(rule)) ? [] : rules.slice(0, 1)));
  }

  private trialOf(program: Program): DocumentCode {
    const { generator, plan, checked } = this.executable;
    const code = generateDocument(generator, plan, [program], checked.holding);
    code.state.trial = true;
    return code;
  }

  private async write(code: DocumentCode, rows: Rows, maxBytes: number): Promise<Buffer> {
    const { executable } = this;
    const chunks: Buffer[] = [];
    const sink: Sink = {
      async write(chunk) {
        if (writer.bytes > maxBytes) throw tooLarge(rows);
        chunks.push(Buffer.from(chunk));
      },
      end: async () => {},
    };
    const writer: SinkWriter = new SinkWriter(() => sink, "UTF-8", false);
    await executable.session.quietlyAwait(() => writeDocument(executable, code, [writer], rows));
    return Buffer.concat(chunks);
  }
}

function tooLarge(rows: Rows): InputError {
  const message = `rules run on documents of up to ${LIMITS.documentBytes / 2 ** 20} MiB, and the one that starts here is larger`;
  const hint = "Divide it with output.split, or take rules out of the mapping.";
  return new InputError("DOCUMENT_TOO_LARGE", message, { line: rows.first()?.line, hint });
}

/** Paths such as `/Invoice/cac:InvoiceLine[2]/@id`. Each element's siblings are counted once. */
class Paths {
  private readonly steps = new Map<Node, string>();

  of(node: Node): string {
    const steps: string[] = [];
    const { ownerElement } = node as Attr;
    if (ownerElement) steps.push(`@${node.nodeName}`);
    const start = ownerElement ?? ((node as Element).tagName ? (node as Element) : node.parentElement);
    for (let element = start; element; element = element.parentElement) steps.push(this.stepOf(element));
    return `/${steps.reverse().join("/")}`;
  }

  private stepOf(element: Element): string {
    if (!this.steps.has(element)) {
      const alike = (element.parentElement?.children ?? [element]).filter(({ tagName }) => tagName === element.tagName);
      for (const [index, each] of alike.entries())
        this.steps.set(each, alike.length > 1 ? `${each.tagName}[${index + 1}]` : each.tagName);
    }
    return this.steps.get(element) as string;
  }
}
