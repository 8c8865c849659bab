// Made-up cell texts for a simple type: good ones, and ones at or past the edge.
import type { SimpleType } from "../../../engine/schema/model.ts";
import { whyInvalid } from "../../../engine/schema/values/check.ts";
import type { Dice } from "../../dice.ts";

const ORDINARY =
  `a|Text|two words|1|7|0.5|12.50|2024|true|EUR|NO|en|AB12|QUJD|ff00ff00|2026-03-14|09:30:00|2026-03-14T09:30:00Z|P1D
|https://example.com/a|a@example.com|text/plain|DE21000000000000009000|EXMPDEFFXXX|+49-301234|5299000000EXAMPLE012
|123e4567-e89b-42d3-a456-426614174000`.split(/\n?\|/);

const ODD =
  `0|-0|-1|+5|007|1.|.5|.|-|1,5|1e3|1E-2|INF|-INF|NaN|inf|0.001|0.000001|1.500000000|90|90.01|-90|180|-180.0|360|1023|1024
|2147483648|999999999999999999|1000000000000000000|0x1F|TRUE|false|yes|2026-02-29|2024-02-29|1900-02-29|2026-13-01|2026-3-4
|0000-01-01|-0044-03-15|12026-01-01|02026-01-01|2026-03|2026-03-14Z|2026-03-14+14:00|2026-03-14+14:01|14.03.2026|24:00:00
|24:00:01|23:59:60|09:30|09:30:00.125+01:00|2026-03-14T24:00:00|2026-03-14 09:30:00|2026-03-14T09:30|2026-03-14T09:30:00.Z
|eur|EURO|é|😀😀😀|a<b&c|a:b|:a|1a|a b|a  b|%|%2|%41|#a#b|http://a b/ü|http://[::1]/|http://a:b/|a[1]|en-GB|toolongtag|abc|QQ==|QR==
|QUJ|fg|١٢٣`.split(/\n?\|/);

function edgesOf({ facets, members = [], item }: SimpleType): string[] {
  const lengths = [facets.length, facets.minLength, facets.maxLength].filter((length) => length !== undefined);
  const around = (count: number): number[] => [Math.max(0, count - 1), count, count + 1];
  const bounds = [facets.minInclusive, facets.maxInclusive, facets.minExclusive, facets.maxExclusive];
  return [
    ...(facets.enumeration ?? []),
    ...lengths.flatMap(around).flatMap((length) => ["x", "ö", "😀"].map((character) => character.repeat(length))),
    ...bounds.flatMap((bound) => (bound ? [bound, `${bound}1`, `${bound}.01`, String(Number(bound) - 1)] : [])),
    ...(facets.totalDigits ? around(facets.totalDigits).map((count) => "9".repeat(count)) : []),
    ...(facets.fractionDigits ? around(facets.fractionDigits).map((count) => `1.${"3".repeat(count)}`) : []),
    ...[...members, ...(item ? [item] : [])].flatMap(edgesOf),
  ];
}

export function goodText(type: SimpleType, dice: Dice): string {
  const good = [...ORDINARY, ...(type.facets.enumeration ?? [])].filter((text) => whyInvalid(type, text) === undefined);
  if (good.length === 0) throw new Error(`no made-up text fits ${type.name?.local ?? type.builtIn}`);
  return dice.pick(good);
}

/** It may or may not be valid. */
export function mutated(text: string, type: SimpleType, dice: Dice): string {
  const edges = edgesOf(type);
  const at = dice.below(text.length + 1);
  const changes = [
    () => "",
    () => dice.pick(ODD),
    () => dice.pick(ODD),
    () => dice.pick(ORDINARY),
    () => dice.pick(edges.length > 0 ? edges : ODD),
    () => dice.pick(edges.length > 0 ? edges : ODD),
    () => text.slice(0, at) + dice.pick([..."09aZ-.:+ é"]) + text.slice(at + dice.below(2)),
    () => text.slice(0, at) + text.slice(at + 1),
  ];
  // libxml2 2.9 wrongly refuses spaces around some types' values.
  return dice.pick(changes)().trim();
}
