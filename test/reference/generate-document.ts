// Valid documents of many shapes. `at` is as in generate-expressions.ts and generate-repeats.ts.
import { expressionsOf, ROW } from "./generate-expressions.ts";
import { ALL_KEYS, repeatsOf } from "./generate-repeats.ts";

/**
 * `dirty`: the rows may hold bad values. `single`: the document has one outermost repeat, which splits need, and
 * which leaves no doubt about the group that a bad row takes along.
 */
export function generateDocument(dice, kind) {
  const { dirty, single, split, reject, formats, firstRelease } = kind;
  const { below, chance, oneOf, pick } = dice;
  const expressions = expressionsOf(dice, { firstRelease });
  const { condition, template, name } = expressions;
  const { repeat, join } = repeatsOf(dice, expressions, kind);
  /** The chance of a construct that the first release lacks. */
  const newChance = (percent) => !firstRelease && chance(percent);
  const batches = firstRelease ? [] : ["size"];
  let names = 0;
  const fresh = (stem) => `${chance(8) ? "p:" : ""}${stem}${++names}`;

  function kindsAt(at) {
    if (!at.outer && single) return [];
    const groups = dirty ? ["group", "adjacent", ...batches] : ["group", "adjacent", "starting", ...batches];
    if (at.item) return ["list"];
    if (at.oneRow) return ["list", "list", "list", "row"];
    return at.outer ? ["row", "row", "row", "list", ...groups] : ["row", "row", ...groups];
  }

  /** Directives for any node, and `at` inside it. */
  function directivesOf(at, repeatChance, { kinds = undefined, isElement = false } = {}) {
    let [directives, inner] = [{}, at];
    const mayRepeat = (kinds ?? kindsAt(at)).length > 0 && repeatChance > 0;
    const mayBeTree = isElement && !at.inTree;
    if (mayRepeat && !kinds && newChance(18)) [directives, inner] = join(at);
    else if (mayRepeat && !kinds && mayBeTree && at.byG && !at.oneRow && newChance(30))
      [directives, inner] = repeat(at, "tree");
    else if (mayRepeat && chance(repeatChance)) {
      [directives, inner] = repeat(at, pick(kinds ?? kindsAt(at)));
    } else if (chance(15)) {
      directives.$if = condition(at, 1);
      inner = { ...at, conditional: true, risky: false, mayBlame: false };
    }
    if (chance(20)) directives.$empty = pick(["omit", "omit", "keep", "nil"]);
    return [directives, inner];
  }

  function leaf(at, repeatChance, { spaced = true, cdata = true, named = false } = {}) {
    const [directives, inner] = chance(35) ? directivesOf(at, repeatChance) : [{}, at];
    if (cdata && chance(8)) directives.$cdata = true;
    const value = template(inner, spaced);
    // A list repeats its element, so the name would be read for each item.
    if (named && newChance(10)) directives.$name = name(/tags|nums/.test(value) ? ROW : inner, ++names);
    return Object.keys(directives).length > 0 ? { ...directives, $value: value } : value;
  }

  function textLeaf(at) {
    const text = leaf(at, at.outer ? 40 : 0);
    return (text.$each || text.$group) && chance(60) ? { ...text, $separator: pick([", ", "&", "\n"]) } : text;
  }

  /** Without XML a comment is never read, so it is given nothing that could fail or use a row. */
  const comment = (at) =>
    formats.includes("xml") ? leaf(at, at.outer ? 40 : 0, { cdata: false }) : template({ dirty });

  /** Outside all repeats, a list at an element would be one more outermost repeat. */
  const elementLeaf = (at) =>
    at.repeated ? leaf(at, 40, { spaced: false, named: true }) : `\${=count()}${template(at)}`;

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
        // With an element beside it, since a comment cannot stand in an element that may be nil.
        newChance(30) &&
          (() => Object.assign(block, { [`comment()[${++names}]`]: comment(at), [fresh("e")]: elementLeaf(at) })),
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
    for (let count = below(3); count > 0; count--) block[`@${fresh("a")}`] = leaf(at, 0, { cdata: false, named: true });
    return block;
  }

  /** A lookup has no `ignore`, so its lists are kept out of `${*}` by being used. */
  const remaining = (at) => ({
    [pick(["*", "@*"])]: "${*}",
    ...(at.lookup && { "@lists": '${=join(tags, ",")}${=join(nums, ",")}' }),
  });

  function element(at, depth, repeatChance, kinds?) {
    const [directives, inner] = directivesOf(at, repeatChance, { kinds, isElement: true });
    if (newChance(10)) directives.$name = name(inner, ++names);
    if (inner.outer && chance(2)) directives.$check = `${condition(inner, 0)} || id != "r3"`;
    const content = oneOf(
      () => children(inner, depth),
      () => children(inner, depth),
      () => children(inner, depth),
      () => ({ "text()": textLeaf(inner) }),
      inner.outer && chance(50) && (() => ({ ...children(inner, depth), ...remaining(inner) })),
      newChance(20) && (() => ({ "comment()": comment(inner) })),
      newChance(20) &&
        (() => ({
          "comment()": comment(inner),
          "text()": { $value: template(inner), $empty: pick(["keep", "omit"]) },
        })),
    );
    return { ...directives, ...attributes(inner), ...content };
  }

  const top = { totals: true, dirty, byG: !Array.isArray(split?.by) };
  const groups = ["group", "adjacent", "starting", ...batches];
  const main = () => {
    if (reject === "group") return element(top, 2, 100, groups);
    if (!split?.rows && !split?.bytes && newChance(20)) return element(top, 2, 100, ["tree"]);
    if (chance(80)) return element(top, 2, 100, ["row", "row", ...(dirty && !single ? groups.slice(0, 2) : groups)]);
    const [directives, inner] = directivesOf(top, 100, { kinds: ["row"] });
    return { ".": { ...directives, [fresh("e")]: element(inner, 1, 0), [fresh("e")]: element(inner, 1, 0) } };
  };
  const around = () => (chance(30) ? children(top, single ? 0 : 2) : {});
  return {
    ...(newChance(8) && { "comment()": comment(top) }),
    root: {
      ...(newChance(5) && { $name: name(top, 0) }),
      ...(chance(15) && { $empty: pick(["omit", "nil"]) }),
      ...(chance(5) && { $check: "count() != 3" }),
      ...(chance(40) && attributes(top)),
      ...(split && chance(40) && { "@part": "${=part()}" }),
      ...(split && newChance(30) && { "@serial": "${=serial()}" }),
      ...around(),
      [fresh("main")]: main(),
      ...around(),
    },
    ...(newChance(8) && { "comment()[2]": comment(top) }),
  };
}
