// The constructs that came after the first release, each with how to find it in a generated mapping, written as JSON.

const IN_MAPPING = {
  "$group: { size }": /"\$group":\{"size"/,
  "$sort beside a size": /"\$group":\{"size":\d+\},"\$sort"/,
  "previous()": /previous\(/,
  "next()": /next\(/,
  "running()": /running\(/,
  "a neighbour of a neighbour": /(previous|next|running)\((previous|next|running)\(/,
  "a neighbour's total": /(previous|next|running)\((sum|count|min|max|last)\(/,
  "$name on an element": /"(p:)?(e|main)\d+":\{[^{}]*"\$name":"[^"]*\$\{/,
  "$name on an attribute": /"@[\w:]+":\{[^{}]*"\$name":"[^"]*\$\{/,
  "a constant $name": /"\$name":"[^{"]*"/,
  "json.names": /"names":"original"/,
  "$tree by id": /"\$tree":\{"id"/,
  "$tree by level": /"\$tree":\{"level"/,
  "$tree with children": /"children":"/,
  "$each over a lookup": /"\$each":\{"lookup"/,
  $from: /"\$from":/,
  "a lookup with a bad value": /"lookup":"faulty"/,
  "comment()": /"root":.*"comment\(\)/,
  "comment() beside the root": /"document":\{"comment\(\)/,
  "the type xml": /\$\{m\}/,
  "the type json": /\$\{j\}/,
  standalone: /"standalone"/,
  lineEnd: /"lineEnd"/,
  emptyElements: /"emptyElements"/,
  bom: /"bom"/,
  "split.name": /"split":\{[^{}]*"name"/,
  "split.index": /"index":/,
  "serial()": /serial\(\)/,
  "reject: document": /"reject":"document"/,
};

const IN_RESULT = {
  "rows.unwritten": ({ rows }) => rows.unwritten > 0,
  "unmatched rows of a lookup": ({ unmatched }) => unmatched > 0,
};

export const LATER_CONSTRUCTS = [...Object.keys(IN_MAPPING), ...Object.keys(IN_RESULT)];

export const constructsInMapping = (mapping) =>
  Object.keys(IN_MAPPING).filter((name) => IN_MAPPING[name].test(JSON.stringify(mapping)));

export const constructsInResult = (result) => Object.keys(IN_RESULT).filter((name) => IN_RESULT[name](result));
