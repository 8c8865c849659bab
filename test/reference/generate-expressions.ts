// Well-typed expressions and templates. `at` says what may be used where they stand:
//   totals    totals may
//   outer     `at` of the place where the nearest repeat stands; absent outside repeats
//   repeated  position() may
//   neighbours  previous(), next() and running() may
//   item      the type of `${.}`: text, number or column
//   keys      only columns that never hold a bad value may
//   risky     values that can turn out bad as they are written may

/** A row alone, as in `where` and in a total's argument. */
export const ROW = {};

export function expressionsOf({ oneOf, pick, chance }, { firstRelease }) {
  const inOuter = (make, at, depth) =>
    (at.outer?.outer || (at.outer && !firstRelease && at.lookup)) && (() => `outer(${make(at.outer, depth)})`);

  const total = () =>
    oneOf(
      () => "count()",
      () => `sum(${number(ROW, 1)})`,
      () => `count(${condition(ROW, 0)})`,
      () => `sum(${number(ROW, 0)}, ${condition(ROW, 0)})`,
      () => `${pick(["min", "max", "last"])}(${number(ROW, 0)})`,
      () => `distinct(${pick(["g", "price", "day", "t", "n"])})`,
      () =>
        `sumBy(${pick(["g", "h", "price"])}, ${pick(["n", "count()", "round(sum(net) * price / 100, 2)", "max(n)"])})`,
    );

  const number = (at, depth) =>
    oneOf(
      () => pick(["n", "price", "net"]),
      at.totals && total,
      at.totals && total,
      at.repeated && (() => "position()"),
      at.neighbours && chance(50) && (() => `${pick(["previous", "next", "running"])}(${number(at, depth)})`),
      at.item === "number" && (() => 'col(".")'),
      inOuter(number, at, depth),
      depth > 0 &&
        (() =>
          oneOf(
            () => `(${number(at, depth - 1)} ${pick(["+", "-", "*"])} ${number(at, depth - 1)})`,
            () => `(${number(at, depth - 1)} / ${pick(["4", "3", "0.5"])})`,
            () => `round(${number(at, depth - 1)}, ${pick([0, 1, 3])})`,
            () => `${pick(["abs", "-"])}(${number(at, depth - 1)})`,
            () => `(${condition(at, depth - 1)} ? ${number(at, depth - 1)} : ${number(at, depth - 1)})`,
            !firstRelease && (() => `(${number(at, depth - 1)} % ${pick(["2", "-7", "0.25"])})`),
            !firstRelease && (() => `daysBetween(${moment(1)}, ${pick(["day", "at", '"2026-01-01"'])})`),
          )),
    );

  const dateTime = (depth) =>
    oneOf(
      depth === 0 && (() => "at"),
      depth > 0 && (() => `addMinutes(${dateTime(depth - 1)}, ${pick(["90", "-150", "1440", "n % 1000"])})`),
      depth > 0 && (() => `addMonths(${dateTime(depth - 1)}, ${pick(["2", "-5", "7", "n % 12"])})`),
      depth > 0 && (() => `inZone(${dateTime(depth - 1)}, "${pick(["UTC", "Europe/Berlin", "Asia/Kathmandu"])}")`),
    );

  const moment = (depth) => (chance(70) ? dateTime(depth) : `addMonths(day, ${pick(["12", "-1", "2"])})`);

  const text = (at, depth) =>
    oneOf(
      () => pick(["id", "g", "h", "t", "t"]),
      at.totals && (() => `${pick(["min", "max", "last"])}(${pick(["g", "h", "t"])})`),
      at.item === "text" && (() => 'col(".")'),
      at.item === "column" && (() => "name()"),
      at.neighbours && chance(40) && (() => `${pick(["previous", "next"])}(${text(at, depth)})`),
      inOuter(text, at, depth),
      depth > 0 &&
        (() =>
          oneOf(
            () => `upper(${text(at, depth - 1)})`,
            () => `coalesce(${text(at, depth - 1)}, "none")`,
            () => 'join(tags, ", ")',
            () => `(${condition(at, depth - 1)} ? ${text(at, depth - 1)} : "")`,
            !firstRelease && (() => `concat(${text(at, depth - 1)}, ${pick(['"<"', "h", "day"])}, ${number(at, 0)})`),
            !firstRelease && (() => `urlDecode(concat(${pick(['"%3c+"', '"%C3%A9%2541"', '""'])}, ${number(at, 0)}))`),
            !firstRelease && (() => `sha256(${pick([text, number])(at, depth - 1)})`),
          )),
    );

  const condition = (at, depth) =>
    oneOf(
      () => pick(['kind == "H"', 'kind != "H"', "flag", "!flag", "h", 'g == "A"', 'g != ""']),
      !at.keys && (() => `${number(at, 0)} ${pick(["<", "<=", ">", ">=", "==", "!="])} ${pick(["1", "2", "1.5"])}`),
      () => `${text(at, 0)} ${pick(["!=", "<", ">", "=="])} ${pick(['"B"', '""', "h", '"～"'])}`,
      depth > 0 && (() => `(${condition(at, depth - 1)} ${pick(["&&", "||"])} ${condition(at, depth - 1)})`),
    );

  const slot = (at) =>
    oneOf(
      () => `\${${pick(["id", "t", "t", "g", "h", "n", "price", "day", "flag", "net"])}}`,
      () => `\${=${number(at, 1)}}`,
      () => `\${=${text(at, 1)}}`,
      at.item && (() => "${.}"),
      chance(30) && (() => `\${=${condition(at, 1)}}`),
      at.totals && chance(30) && (() => `\${=${pick(["min", "max", "last"])}(day)}`),
      at.risky && chance(40) && (() => "${=price / n}"),
      !firstRelease && at.risky && chance(20) && (() => "${=price % n}"),
      at.neighbours && at.risky && chance(5) && (() => `\${=${pick(["previous", "next", "running"])}(price / n)}`),
      at.neighbours &&
        chance(20) &&
        (() => `\${=${pick(["previous", "next"])}(${pick(["day", "flag", "at", "m", "j"])})}`),
      !firstRelease && chance(50) && (() => pick(["${m}", "${j}"])),
      !firstRelease && (() => `\${=${moment(pick([1, 2]))}}`),
    );

  /** `spaced` is true where a list would be joined by spaces, which an item of `tags` may hold. */
  const list = (at, spaced) =>
    pick(spaced && at.dirty && !at.risky ? ["${nums}"] : ["${tags}", "${nums}", "${=take(tags, 2)}"]);

  const template = (at, spaced = true) =>
    oneOf(
      () => slot(at),
      () => slot(at),
      () => slot(at),
      () => pick(["constant", "a < b & c", "007", "--a-", 'q"\t']),
      () => `${pick(["", "<", "for "])}${slot(at)}${pick(["-", " ", "]]"])}${chance(50) ? slot(at) : ""}`,
      chance(60) && (() => list(at, spaced)),
      chance(15) && (() => `[${list(at, true)}]`),
    );

  /** For `$name`. Most differ from row to row, and `number` keeps those of different nodes apart. */
  const name = (at, number) =>
    oneOf(
      () => `\${id} ${number}`,
      () => `\${${pick(["t", "h", "n"])}}:\${id}${number}`,
      () => `${pick(["@k", "$ref:", "é"])}${number}`,
      at.repeated && (() => `${number}-\${=position()}`),
      chance(60) && (() => `\${=${text(at, 0)}}`),
    );

  return { condition, template, name };
}
