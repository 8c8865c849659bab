// The settings of the ready-made stack, read from the CDK's context: cdk.json, or `-c name=value`.
import { Duration, Size } from "aws-cdk-lib";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { nearest } from "../engine/base/nearest-name.ts";
import { PATTERN_LIST_SYNTAX, parsePatternList } from "../lambda/key-patterns.ts";
import type { RowtreeConverterProps } from "./props.ts";

export interface AppSettings extends RowtreeConverterProps {
  readonly stackName?: string;
}

/** `-c` gives every value as text, and cdk.json gives any JSON value. `parse` is undefined for a wrong one. */
interface Reader<Value> {
  parse(value: unknown): Value | undefined;
  expected: string;
}

/** Stands for a prop that takes another construct, which the context cannot hold. */
const CONSTRUCT = "construct";

const scalarText = (value: unknown): string => (typeof value === "object" ? "" : String(value));

const text: Reader<string> = { parse: (value) => (typeof value === "string" ? value : undefined), expected: "text" };

const wholeNumber: Reader<number> = {
  parse: (value) => (/^\d+$/.test(scalarText(value)) ? Number(value) : undefined),
  expected: "a whole number",
};

function oneOf<const Value>(values: Value[], expected = `one of: ${values.join(", ")}`): Reader<Value> {
  return { parse: (value) => values.find((each) => String(each) === scalarText(value)), expected };
}

/** A number alone is refused: `timeout=30` could be meant as seconds or as minutes. */
function withUnit<Value>(units: Record<string, (amount: number) => Value>, example: string): Reader<Value> {
  return {
    parse(value) {
      const [, amount, unit] = /^(\d+) ?(\w+)$/.exec(scalarText(value)) ?? [];
      return Object.hasOwn(units, unit) ? units[unit](Number(amount)) : undefined;
    },
    expected: `a whole number with a unit (${Object.keys(units).join(", ")}), as in ${example}`,
  };
}

const patterns: Reader<string[]> = {
  parse: (value) => (typeof value === "string" ? parsePatternList(value) : Array.isArray(value) ? value : undefined),
  expected: PATTERN_LIST_SYNTAX,
};

const flag = oneOf([true, false], "true or false");
const duration = withUnit({ s: Duration.seconds, m: Duration.minutes }, "5m");
const size = withUnit({ MiB: Size.mebibytes, GiB: Size.gibibytes }, "2GiB");
const retentionDays = Object.values(RetentionDays).filter((days) => typeof days === "number");

/** The type makes the compiler ask for a line here whenever the construct gets a new prop. */
const READERS: { [Name in keyof AppSettings]-?: Reader<NonNullable<AppSettings[Name]>> | typeof CONSTRUCT } = {
  stackName: text,
  inputBucket: CONSTRUCT,
  inputPrefix: text,
  include: patterns,
  exclude: patterns,
  allowEmptyInputs: flag,
  deleteOutputs: flag,
  outputBucket: CONSTRUCT,
  outputPrefix: text,
  mappingBucket: CONSTRUCT,
  mappingPrefix: text,
  mappingParameterPath: text,
  mappings: text,
  mappingStore: oneOf(["s3", "ssm"]),
  requireMapping: flag,
  adapters: text,
  trigger: oneOf(["notification", "eventbridge", "none"]),
  unmarshal: flag,
  http: flag,
  eventBus: CONSTRUCT,
  encryptionKey: CONSTRUCT,
  memorySize: wholeNumber,
  timeout: duration,
  ephemeralStorageSize: size,
  maxConcurrency: wholeNumber,
  scaleOutThreshold: size,
  scaleOutConcurrency: wholeNumber,
  vpc: CONSTRUCT,
  vpcSubnets: CONSTRUCT,
  securityGroups: CONSTRUCT,
  logRetention: oneOf(retentionDays, `one of these numbers of days: ${retentionDays.join(", ")} (for ever)`),
  alarmTopic: CONSTRUCT,
  dashboard: flag,
};

const NAMES = Object.keys(READERS) as (keyof AppSettings)[];

/**
 * The setting that a key is, or is a slip for. The context also holds the CDK's keys and the user's own, so a key may
 * differ in only one letter of four: `vpcId` and `stackTags` are other words, but `maxConcurency` is not.
 */
function settingMeantBy(key: string): keyof AppSettings | undefined {
  const close = NAMES.filter((name) => nearest(key, [name], Math.min(Math.floor(name.length / 4), 3)));
  return nearest(key, close) as keyof AppSettings | undefined;
}

/** As in `rowtree:deleteOutputs` or `ROWTREE_INCLUDE`. */
const OWN_PREFIX = /^@?rowtree[^a-z\d]*/i;

/** A shorter key, such as `out` or `map`, starts a setting's name by chance. */
const SHORTEST_ABBREVIATION = 5;

/** The setting whose name a key holds or abbreviates: `includePatterns`, `allowEmpty`. */
function settingResembledBy(key: string): keyof AppSettings | undefined {
  const letters = key.toLowerCase().replace(/[^a-z\d]/g, "");
  const isAbbreviation = (name: string): boolean => letters.length >= SHORTEST_ABBREVIATION && name.startsWith(letters);
  const similar = NAMES.filter((name) => letters.includes(name.toLowerCase()) || isAbbreviation(name.toLowerCase()));
  return settingMeantBy(key) ?? similar.sort((a, b) => b.length - a.length)[0];
}

/** For keys that may be meant as settings, but are too unlike one to refuse: they may be the user's own. */
export function contextWarnings(context: Record<string, unknown>): string[] {
  return Object.keys(context).flatMap((key) => {
    const bare = key.replace(OWN_PREFIX, "");
    // The CDK's flags and lookups, and those of other libraries, have a namespace.
    if (context[key] === null || settingMeantBy(key) || (bare === key && key.includes(":"))) return [];
    const name = settingResembledBy(bare);
    const warning = `The context sets "${key}", which is no setting and has no effect.`;
    if (name === undefined) return bare === key ? [] : [`${warning} The settings are listed in docs/deploy.md.`];
    if (READERS[name] !== CONSTRUCT) return [`${warning} Did you mean "${name}"?`];
    return [`${warning} The prop ${name} takes a CDK object: see "The construct" in docs/deploy.md.`];
  });
}

/** Throws for a value that is wrong, and for a key that would be ignored though it is meant as a setting. */
export function settingsFrom(context: Record<string, unknown>): AppSettings {
  const settings: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(context)) {
    const name = settingMeantBy(key);
    if (name === undefined || value === null) continue;
    const reader = READERS[name];
    if (reader === CONSTRUCT) {
      throw new Error(
        `The context sets "${key}", but the prop ${name} takes a CDK object, which the context cannot hold. ` +
          'Remove it, and use RowtreeConverter in an app of your own: see "The construct" in docs/deploy.md.',
      );
    }
    if (key !== name) throw new Error(`The context sets "${key}", which is no setting. Did you mean "${name}"?`);
    settings[name] = reader.parse(value);
    if (settings[name] === undefined) throw new Error(`${name} is ${JSON.stringify(value)}. Use ${reader.expected}.`);
  }
  return settings;
}
