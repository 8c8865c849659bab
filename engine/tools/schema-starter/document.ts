// The `document` of a starter, as lines of YAML.
import { comment, listed, reference, yaml } from "../starter/yaml-text.ts";
import { type Prefixes, typeToName } from "./names.ts";
import { type Entry, entriesIn, nodesOf } from "./outline.ts";
import type { Placement } from "./placement.ts";
import type { Part } from "./tree.ts";

type Policy = "keep" | "omit" | "nil";

interface Around {
  /** The `$empty` that is inherited. */
  policy: Policy | undefined;
  /** Nothing around it is dropped for being empty. */
  isFirm: boolean;
}

export class DocumentWriter {
  private readonly placement: Placement;
  private readonly prefixes: Prefixes;
  private readonly fields: ReadonlyMap<Entry, string>;

  constructor(placement: Placement, prefixes: Prefixes, fields: ReadonlyMap<Entry, string>) {
    this.placement = placement;
    this.prefixes = prefixes;
    this.fields = fields;
  }

  lines(root: Entry): string[] {
    return this.node(root, this.prefixes.key(root.part), { policy: undefined, isFirm: true });
  }

  private node(entry: Entry, key: string, around: Around): string[] {
    const { part, children, unused, rivals } = entry;
    const condition = this.conditionOf(entry);
    const isFirm = condition !== undefined || (around.isFirm && !entry.optional);
    const policy = this.policyOf(entry, isFirm, around);
    const typeName = typeToName(part);
    const keys = children.map((child) => this.prefixes.key(child.part));
    const head = [
      ...this.repeatOf(entry),
      ...(condition ? [`$if: ${condition}`] : []),
      ...(policy === around.policy ? [] : [`$empty: ${policy}`]),
      ...(typeName ? [`"@xsi:type": ${yaml(this.prefixes.spell(typeName))}`] : []),
    ];
    const inner = children.flatMap((child, at) => {
      const twins = keys.flatMap((other, index) => (other === keys[at] ? [index] : []));
      const position = twins.length > 1 ? `[${twins.indexOf(at) + 1}]` : "";
      const lines = this.node(child, keys[at] + position, { policy, isFirm });
      if (!child.inRows) return lines;
      return [...(children[at - 1]?.inRows ? [] : [".:", "  $each: row"]), ...indented(lines)];
    });
    const value = this.templateOf(entry);
    const remark = comment(this.remarkOn(entry));
    const left = value === undefined && unused.length > 0 ? [comment(`Optional: ${this.list(unused)}`).trim()] : [];
    const body = [...head, ...inner];
    const isLeaf = value !== undefined && body.length === 1 && body[0].startsWith("$empty");
    const inline = isLeaf ? `{ ${body[0]}, $value: ${value.startsWith('"') ? value : yaml(value)} }` : (value ?? "{}");
    const lines =
      body.length === 0 || isLeaf
        ? [`${yaml(key)}: ${inline}${remark}`, ...indented(left)]
        : [`${yaml(key)}:${remark}`, ...indented([...body, ...(value === undefined ? left : [`text(): ${value}`])])];
    const branches = rivals.map((branch) => this.branch(branch)).filter(Boolean);
    return branches.length > 0 ? [comment(`Instead of ${key}: ${listed(branches, " | ")}`).trim(), ...lines] : lines;
  }

  private templateOf(entry: Entry): string | undefined {
    const field = this.fields.get(entry);
    const fixed = entry.part.declaration?.fixed;
    if (field !== undefined) return reference(field);
    return fixed === undefined ? undefined : yaml(fixed.replaceAll("${", () => "$${"));
  }

  private remarkOn({ part, hasValue, column }: Entry): string {
    if (part.chain.some(({ isWildcard }) => isWildcard)) return "Some element is required here; this one stands in.";
    return hasValue && !column ? "required; no column fits" : "";
  }

  /** A repeating element around the rows is written once for each set of its own values. */
  private repeatOf(entry: Entry): string[] {
    const { row, spine } = this.placement;
    const { part } = entry;
    if (part === row) return ["$each: row"];
    if (!spine.includes(part) || part.repeats === 1) return [];
    const own = (outer: Entry): Entry[] => [
      outer,
      ...outer.children.flatMap((child) => (spine.includes(child.part) && child.part.repeats > 1 ? [] : own(child))),
    ];
    const keys = [...new Set(own(entry).flatMap((inner) => this.fields.get(inner) ?? []))];
    return keys.length > 0 ? [`$group: [${keys.map(yaml).join(", ")}]`] : [];
  }

  /** `omit` can neither drop what holds more than its columns, nor keep what is required though they are empty. */
  private conditionOf(entry: Entry): string | undefined {
    const { optional, company, children } = entry;
    if (!optional) return undefined;
    const isNeeded =
      (company.length > 1 && mayBeBlank(entry)) ||
      holdsBlank(entry) ||
      (children.length > 0 && entry.hasValue) ||
      entriesIn(entry).some((inner) =>
        inner.column ? !this.isReason(inner) : inner.hasValue || inner.children.length === 0,
      );
    const reasons = isNeeded ? company.flatMap(entriesIn).filter((inner) => inner.column && this.isReason(inner)) : [];
    const tests = reasons.map((reason) => {
      const name = this.fields.get(reason) ?? "";
      return `${/^(?!(true|false|null|this)$)[A-Za-z_]\w*$/.test(name) ? name : `col("${name}")`} != ""`;
    });
    return tests.join(" || ") || undefined;
  }

  /** An attribute of a value, such as its unit, is no reason to write the value, unless it can stand on a nil. */
  private isReason({ part, column }: Entry): boolean {
    const entries = [...this.fields.keys()];
    const owner = entries.find((other) => other.column && other.part === part.parent);
    if (!owner || part.kind !== "attribute") return true;
    return isNillable(owner.part) && entries.filter((other) => other.column === column).length === 1;
  }

  /** A required element stays, even if all that it holds is optional and empty. */
  private policyOf(entry: Entry, isFirm: boolean, around: Around): Policy {
    const { part, hasValue, children } = entry;
    if (part.kind === "attribute" && around.policy === "nil") return "nil";
    if (hasValue) return isFirm && canBeNil(entry) ? "nil" : "omit";
    if (around.policy === undefined) return "omit";
    if (!entriesIn(entry).some((inner) => inner.hasValue)) return around.policy;
    const { row, spine } = this.placement;
    // With no rows, the optional steps towards them are not written.
    const mayGo = (step: Part): boolean => spine.includes(step) && step.isOptional;
    const anchors = (child: Entry): boolean => !child.optional && !mayGo(child.part) && !isConstantAttribute(child);
    const isAnchored = part === row || mayGo(part) || children.some(anchors);
    return isFirm && entry.company.length !== 1 && !isAnchored ? "keep" : "omit";
  }

  private branch(part: Part): string {
    const typeName = typeToName(part);
    if (typeName) return `${this.prefixes.key(part)} with xsi:type ${this.prefixes.spell(typeName)}`;
    if (part.kind === "choice") return listed(part.parts.map((inner) => this.branch(inner)).filter(Boolean), " | ");
    return this.list(nodesOf(part));
  }

  private list(parts: readonly Part[]): string {
    return listed([...new Set(parts.map((part) => this.prefixes.key(part)))], ", ");
  }
}

function isConstantAttribute({ part, hasValue }: Entry): boolean {
  return part.kind === "attribute" && !hasValue;
}

function canBeNil({ part, children }: Entry): boolean {
  return isNillable(part) && children.every((child) => child.part.kind === "attribute");
}

/** It is valid with all its columns empty. */
function mayBeBlank(entry: Entry): boolean {
  return (!entry.hasValue || canBeNil(entry)) && entry.children.every((child) => child.optional || mayBeBlank(child));
}

/** It requires a node that must be written even if that node's own column is empty. */
function holdsBlank({ children }: Entry): boolean {
  return children.some(
    (child) => !child.optional && (mayBeBlank(child) || (child.hasValue && canBeNil(child)) || holdsBlank(child)),
  );
}

export function isNillable({ declaration }: Part): boolean {
  return declaration !== undefined && "nillable" in declaration && declaration.nillable;
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
