// Reads a Schematron file with all that it includes, as one tree.

import { createHash } from "node:crypto";
import { MappingError, type Place, quoted, RowtreeError } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import { placeOf, readXml, type XmlNode } from "../../schema/read/xml.ts";
import { LIMITS } from "../limits.ts";
import { elementsIn, kindOf, refuse, required } from "./elements.ts";

export class RuleFiles {
  private readonly files: MappingFiles;
  private readonly hash = createHash("sha256");
  private bytes = 0;
  private count = 0;

  constructor(files: MappingFiles) {
    this.files = files;
  }

  /** Throws a MappingError. */
  async read(uri: string, namedAt: Place | undefined): Promise<XmlNode> {
    return this.expanded(await this.parse(uri, namedAt), [uri]);
  }

  /** Equal for equal files under equal names. Call it once, after `read`. */
  digest(): string {
    return this.hash.digest("hex");
  }

  private async parse(uri: string, place: Place | undefined): Promise<XmlNode> {
    const bytes = await this.files.read(uri, LIMITS.ruleBytes);
    if (!bytes) {
      const hint = "A file's name is relative to the file that names it.";
      throw new MappingError([{ code: "FILE_NOT_FOUND", message: `there is no file ${uri}`, hint, place }]);
    }
    this.bytes += bytes.length;
    if (this.bytes > LIMITS.ruleBytes || ++this.count > LIMITS.ruleFiles) {
      const message = `rules may have ${LIMITS.ruleFiles} files and ${LIMITS.ruleBytes / 2 ** 20} MiB, and ${uri} exceeds that`;
      throw new MappingError([{ code: "RULES_LIMIT", message, hint: "Check that it is the right file.", place }]);
    }
    this.hash.update(JSON.stringify([uri, bytes.length])).update(bytes);
    return readXml(uri, bytes);
  }

  /** `chain` is the addresses of the includes around it. */
  private async expanded(node: XmlNode, chain: string[]): Promise<XmlNode> {
    const children: XmlNode["children"] = [];
    for (const child of node.children) {
      if (typeof child === "string" || (child.children.length === 0 && !child.attributes.has("href")))
        children.push(child);
      else if (kindOf(child) === "include") children.push(await this.included(child, chain));
      else if (includesChildren(child)) children.push(...(await this.included(child, chain)).children);
      else children.push(await this.expanded(child, chain));
    }
    return { ...node, children };
  }

  private async included(include: XmlNode, chain: string[]): Promise<XmlNode> {
    const href = required(include, "href");
    const [name, id] = href.split("#");
    if (/^[a-z][a-z0-9+.-]+:/i.test(name)) {
      const hint = "Save the file beside the rules, and include it by its name.";
      refuse(include, `${quoted(href)} is a URL, and nothing is fetched from the network`, hint);
    }
    const uri = name ? this.resolve(name, include) : include.file.uri;
    const address = id === undefined ? uri : `${uri}#${id}`;
    if (chain.includes(address)) refuse(include, `${address} includes itself`, "Take out this include.");
    const root = await this.parse(uri, placeOf(include));
    const target = id === undefined ? root : elementWithId(root, id);
    if (!target) refuse(include, `${uri} has no element with the id ${quoted(id)}`, "Correct the part after #.");
    if (!kindOf(target)) refuse(include, `${address} is neither ISO Schematron nor XSLT`, "Check its namespace.");
    const whole = await this.expanded({ ...include, children: [target] }, [...chain, address]);
    return whole.children[0] as XmlNode;
  }

  private resolve(name: string, include: XmlNode): string {
    try {
      return this.files.resolve(name.replaceAll("%20", " "), include.file.uri);
    } catch (error) {
      if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
      return refuse(include, error.message, error.hint ?? "Correct its href.", error.code);
    }
  }
}

/** These stand for the children of the element that they name, and not for that element. */
function includesChildren(node: XmlNode): boolean {
  return ["extends", "xsl:include", "xsl:import"].includes(kindOf(node) ?? "") && node.attributes.has("href");
}

function elementWithId(node: XmlNode, id: string): XmlNode | undefined {
  if (node.attributes.get("id") === id || node.attributes.get("xml:id") === id) return node;
  return elementsIn(node)
    .map((child) => elementWithId(child, id))
    .find(Boolean);
}
