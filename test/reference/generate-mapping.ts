// Valid mappings of many shapes. Each is a plain object, ready to be written as YAML.
import { expressionsOf, ROW } from "./generate-expressions.ts";
import { generateFields } from "./generate-rows.ts";

const SAFE_KEYS = ["g", "h", "kind", "flag"];
const ALL_KEYS = [...SAFE_KEYS, "n", "price", "day"];

/**
 * `dirty`: the rows may hold bad values. `single`: the document has one outermost repeat, which splits need, and
 * which leaves no doubt about the group that a bad row takes along.
 */
function documentOf(dice, { dirty, single, split, takesGroups, firstRelease }) {
  const { below, chance, oneOf, pick } = dice;
  const { condition, template } = expressionsOf(dice, { firstRelease });
  let names = 0;
  const fresh = (stem) => `${chance(8) ? "p:" : ""}${stem}${++names}`;
  const some = (items) => (chance(30) ? [...new Set([pick(items), pick(items)])] : pick(items));

  /** The directives of a repeat, and `at` inside it. */
  function repeat(at, kinds) {
    const kind = pick(kinds);
    const inner = { ...at, outer: at, risky: false };
    const directives = {};
    // The groups that bad rows take along are found before anything is known of totals or of other rows.
    const decidesRejects = dirty && !at.outer && kind !== "row" && kind !== "list";
    const keys = decidesRejects ? SAFE_KEYS : ALL_KEYS;
    if (kind === "list") {
      const [list, item] = pick([
        ["${tags}", "text"],
        ["${nums}", "number"],
        ["${*}", "column"],
      ]);
      Object.assign(inner, { item, risky: at.risky });
      directives.$each = list;
      if (item !== "column" && chance(20)) directives.$sort = pick([".", "-."]);
    } else {
      if (kind === "row") directives.$each = "row";
      else if (kind === "group") directives.$group = some(keys);
      else if (kind === "adjacent") directives.$group = { adjacent: some(keys) };
      else directives.$group = { starting: condition({ keys: decidesRejects }, 0) };
      Object.assign(inner, { item: undefined, risky: dirty && kind === "row" && !at.conditional });
      if (chance(25)) directives.$sort = [some([...ALL_KEYS, "t"])].flat().map((key) => pick(["", "-"]) + key);
    }
    // Nothing says which part gets a row that belongs to no group.
    if (chance(25) && !decidesRejects && !(split && !at.outer && kind !== "row")) {
      const plain = chance(50) || (split && !at.outer);
      directives.$if = condition(plain ? ROW : inner, 1);
      if (!plain) Object.assign(inner, { conditional: true, risky: false });
    }
    return [directives, inner];
  }

  function kindsAt(at) {
    if (!at.outer && single) return [];
    const groups = dirty ? ["group", "adjacent"] : ["group", "adjacent", "starting"];
    if (at.item) return ["list"];
    if (at.oneRow) return ["list", "list", "list", "row"];
    return at.outer ? ["row", "row", "row", "list", ...groups] : ["row", "row", ...groups];
  }

  /** Directives for any node, and `at` inside it. */
  function directivesOf(at, repeatChance, kinds = kindsAt(at)) {
    let [directives, inner] = [{}, at];
    if (kinds.length > 0 && chance(repeatChance)) {
      [directives, inner] = repeat(at, kinds);
      inner.oneRow = at.oneRow || directives.$each === "row";
    } else if (chance(15)) {
      directives.$if = condition(at, 1);
      inner = { ...at, conditional: true, risky: false };
    }
    if (chance(20)) directives.$empty = pick(["omit", "omit", "keep", "nil"]);
    return [directives, inner];
  }

  function leaf(at, repeatChance, { spaced = true, cdata = true } = {}) {
    const [directives, inner] = chance(35) ? directivesOf(at, repeatChance) : [{}, at];
    if (cdata && chance(8)) directives.$cdata = true;
    const value = template(inner, spaced);
    return Object.keys(directives).length > 0 ? { ...directives, $value: value } : value;
  }

  function textLeaf(at) {
    const text = leaf(at, at.outer ? 40 : 0);
    return (text.$each || text.$group) && chance(60) ? { ...text, $separator: pick([", ", "&", "\n"]) } : text;
  }

  /** Outside all repeats, a list at an element would be one more outermost repeat. */
  const elementLeaf = (at) => (at.outer ? leaf(at, 40, { spaced: false }) : `\${=count()}${template(at)}`);

  function children(at, depth, inline = false) {
    const block = {};
    for (let count = 1 + below(3); count > 0; count--) {
      oneOf(
        () => (block[fresh("e")] = at.outer || chance(50) ? elementLeaf(at) : `\${${pick(ALL_KEYS)}}`),
        depth > 0 && (() => (block[fresh("e")] = element(at, depth - 1, 60))),
        depth > 0 && (() => (block[`${fresh("w")}/${fresh("e")}`] = element(at, depth - 1, 80))),
        depth > 0 && !inline && (() => (block[`.[${++names}]`] = inlineBlock(at, depth - 1))),
        chance(40) &&
          (() => {
            const name = fresh("s");
            for (const step of pick([
              ["[1]", "[2]"],
              ["[@k='1']", "[@k='<']"],
            ]))
              block[name + step] = elementLeaf(at);
          }),
        at.outer && chance(25) && (() => (block[`text()[${++names}]`] = textLeaf(at))),
      );
    }
    return block;
  }

  function inlineBlock(at, depth) {
    const [directives, inner] = directivesOf(at, at.outer ? 60 : 0);
    return { ...directives, ...children(inner, depth, true) };
  }

  function attributes(at) {
    const block = {};
    for (let count = below(3); count > 0; count--) block[`@${fresh("a")}`] = leaf(at, 0, { cdata: false });
    return block;
  }

  function element(at, depth, repeatChance, kinds?) {
    const [directives, inner] = directivesOf(at, repeatChance, kinds);
    if (inner.outer && chance(2)) directives.$check = `${condition(inner, 0)} || id != "r3"`;
    const content = oneOf(
      () => children(inner, depth),
      () => children(inner, depth),
      () => children(inner, depth),
      () => ({ "text()": textLeaf(inner) }),
      inner.outer && chance(50) && (() => ({ ...children(inner, depth), [pick(["*", "@*"])]: "${*}" })),
    );
    return { ...directives, ...attributes(inner), ...content };
  }

  const top = { totals: true, dirty };
  const groups = ["group", "adjacent", "starting"];
  const main = () => {
    if (takesGroups) return element(top, 2, 100, groups);
    if (chance(80)) return element(top, 2, 100, ["row", "row", ...(dirty && !single ? groups.slice(0, 2) : groups)]);
    const [directives, inner] = directivesOf(top, 100, ["row"]);
    return { ".": { ...directives, [fresh("e")]: element(inner, 1, 0), [fresh("e")]: element(inner, 1, 0) } };
  };
  const around = () => (chance(30) ? children(top, single ? 0 : 2) : {});
  return {
    root: {
      ...(chance(15) && { $empty: pick(["omit", "nil"]) }),
      ...(chance(5) && { $check: "count() != 3" }),
      ...(chance(40) && attributes(top)),
      ...(split && chance(40) && { "@part": "${=part()}" }),
      ...around(),
      [fresh("main")]: main(),
      ...around(),
    },
  };
}

function outputOf({ chance, pick, below }, split) {
  // The size of JSON depends on its white space, which the reference does not write.
  const bytes = split && chance(40);
  return {
    formats: bytes ? ["xml"] : pick([["xml"], ["xml", "json", "jsonl"], ["xml", "json", "jsonl"], ["json"], ["jsonl"]]),
    indent: pick([2, 0, 1]),
    declaration: !chance(20),
    json: {
      root: !chance(30),
      wrappers: !chance(40),
      attributePrefix: pick(["", "@"]),
      textKey: pick(["value", "#text"]),
      prefixes: chance(20),
    },
    ...(split && {
      split: {
        ...(bytes && { bytes: 400 + below(3000) }),
        ...((!bytes || chance(30)) && { rows: 1 + below(5) }),
        ...(chance(40) && { by: pick(["g", ["kind", "h"]]) }),
      },
    }),
  };
}

/** `firstRelease` keeps to the constructs that the first release knows. Each later one is offered only without it. */
export function generateMapping(dice, { dirty, split, firstRelease = false }) {
  const { chance, pick } = dice;
  const takesGroups = dirty && chance(35);
  const single = split || takesGroups || chance(50);
  return {
    version: 1,
    input: { delimiter: ",", quote: '"', encoding: "utf-8", skip: 0, ignore: ["tags", "nums"] },
    namespaces: { p: "urn:example:p" },
    fields: generateFields(dice, { dirty, firstRelease }),
    ...(chance(20) && { where: expressionsOf(dice, { firstRelease }).condition({ keys: dirty }, 1) }),
    document: documentOf(dice, { dirty, single, split, takesGroups, firstRelease }),
    output: outputOf(dice, split),
    ...(dirty && { errors: { maxRejects: pick([1000, 1000, 1000, 2, "40%"]), reject: takesGroups ? "group" : "row" } }),
  };
}
