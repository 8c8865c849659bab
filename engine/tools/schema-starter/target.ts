// The document that a starter is to write.
import { MappingError, quoted } from "../../base/errors.ts";
import { type Element, keyOf, type Schema } from "../../schema/model.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { likelyRoots, rootNamed, rootOfPath } from "../nodes/root.ts";
import type { Survey } from "../starter/survey.ts";

export interface Target {
  root: Element;
  /** The prefix that each namespace should have. */
  prefixes: ReadonlyMap<string, string>;
  /** The namespaces whose prefixes stand in fixed values. */
  inValues: string[];
  /** Absent for a sample alone, which proves neither a limit nor that a value is required. */
  schema?: Schema;
  sample?: XmlNode;
  otherRoots: string[];
}

/** What tells which element is the root, if anything does. */
interface RootClues {
  root?: string;
  sample?: XmlNode;
  /** A path that the user has given. */
  path?: string;
}

export function schemaTarget(schema: Schema, { columns }: Survey, { root, sample, path }: RootClues = {}): Target {
  const names = columns.map(({ name }) => name);
  const asked = root === undefined ? undefined : rootNamed(schema, root);
  const ofSample = sample && schema.elements.get(keyOf(sample));
  if (sample && !ofSample) {
    const message = `the sample's root, ${keyOf(sample)}, is not an element of ${schema.uri}`;
    const hint = `Use a sample of this schema, whose root is ${keyOf(likelyRoots(schema, names)[0].name)}.`;
    throw new MappingError([{ code: "NO_ROOT", message, hint }]);
  }
  if (asked && ofSample && asked !== ofSample) {
    const message = `the sample's root is ${quoted(ofSample.name.local)}, not ${quoted(asked.name.local)}`;
    throw new MappingError([{ code: "NO_ROOT", message, hint: "Leave out --root." }]);
  }
  const known = asked ?? ofSample ?? (path === undefined ? undefined : rootOfPath(schema, path));
  const [element, ...others] = known ? [known] : likelyRoots(schema, names);
  const otherRoots = others.map(({ name }) => name.local);
  return { root: element, schema, sample, prefixes: schema.prefixes, inValues: [], otherRoots };
}
