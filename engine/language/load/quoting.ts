// Suggests the quotes that a line lacks. YAML gives a meaning to `@`, `*`, `{` and `[`, which mappings are full of.
import { parseDocument } from "yaml";

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'`;
const KEY_AND_VALUE = new RegExp(String.raw`^( *(?:- +)*)(${QUOTED}|[^\s"'{[#].*?):(?:( +)(.*))?$`);
const FLOW_WORD = String.raw`(?:\$\{[^}]*\}|\[[@\d][^\]]*\]|:(?=\S)|[^\s,:{}[\]])+`;
const FLOW_SCALAR = new RegExp(`${QUOTED}|(?![[:#])${FLOW_WORD}(?: +(?!#)${FLOW_WORD})*`, "g");
const LONGEST_REPAIRED_LINE = 2000;

export function inQuotes(text: string): string {
  return /["\\]/.test(text) ? `'${text.replaceAll("'", "''")}'` : `"${text}"`;
}

/** For a line that YAML refuses: the same line with quotes added in different ways, the likeliest first. */
export function quotedVariants(line: string, insideBraces: boolean): string[] {
  if (line.length > LONGEST_REPAIRED_LINE) return [];
  const text = line.trimEnd();
  const variants = [quoteFlowScalars(text)];
  const match = insideBraces ? null : KEY_AND_VALUE.exec(text);
  if (match) {
    const [, indent, key, gap = "", value = ""] = match;
    const start = `${indent}${/^[@*!%`]/.test(key) ? inQuotes(key) : key}:${gap}`;
    const [, content, comment = ""] = /^(.*?)( +# .*)?$/.exec(value) ?? [];
    if (isValidYaml(value)) variants.unshift(start + value);
    else if (/^[{[]/.test(value)) variants.unshift(start + quoteFlowScalars(value));
    else if (!isOpenQuote(content)) variants.push(start + inQuotes(content) + comment);
    if (!/[,{[]$|^[{[]/.test(content) && !isValidYaml(value)) variants.reverse();
  }
  return [...new Set(variants)].filter((variant) => variant !== text);
}

function quoteFlowScalars(text: string): string {
  return text.replace(FLOW_SCALAR, (scalar) =>
    !/^["']/.test(scalar) && /\$\{|\[|^[@!%`]|^\*$/.test(scalar) ? inQuotes(scalar) : scalar,
  );
}

function isOpenQuote(value: string): boolean {
  return /^("[^"]+|'[^']+)$/.test(value);
}

function isValidYaml(value: string): boolean {
  const { errors, warnings } = parseDocument(`key: ${value}`, { schema: "failsafe", prettyErrors: false });
  return errors.length + warnings.length === 0;
}
