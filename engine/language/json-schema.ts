// The JSON Schema that editors use for completion, made from the schema that the loader checks against.
import * as z from "zod/mini";
import { DIRECTIVES_SHAPE } from "./load/directive-table.ts";
import { MAPPING } from "./load/mapping-shape.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** An editor's YAML parser takes `040` for a number and `true` for a boolean, where a mapping reads both as text. */
const TEXT: JsonSchema = { anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }] };
const BLOCK: JsonSchema = { $ref: "#/definitions/block" };
const DOCUMENT = orNull({ ...BLOCK, description: "Where the values go: paths, each with a template or a block." });

export function mappingJsonSchema(): JsonSchema {
  const mapping = fromZod(MAPPING);
  const index = ["output", "split", "index"].reduce(settingAt, mapping);
  index.properties = { ...index.properties, document: DOCUMENT };
  const { $schema: _, ...directives } = fromZod(DIRECTIVES_SHAPE);
  return {
    ...mapping,
    title: "rowtree mapping",
    required: ["version"],
    properties: { ...mapping.properties, document: DOCUMENT },
    definitions: {
      block: {
        ...directives,
        patternProperties: { "^[^$]": { anyOf: [TEXT, BLOCK, { type: "null" }] } },
      },
    },
  };
}

/** The schema of a key's map, without the null that `relaxed` allows in its place. */
function settingAt(schema: JsonSchema, key: string): JsonSchema {
  const { properties = {} } = schema;
  const { anyOf = [] } = properties[key] as JsonSchema;
  return anyOf[0];
}

function fromZod(schema: z.ZodMiniType): JsonSchema {
  return relaxed(z.toJSONSchema(schema, { target: "draft-7" }));
}

/** Makes every key optional and nullable: a mapping that extends another may inherit a key, or remove it with null. */
function relaxed(schema: JsonSchema): JsonSchema {
  const { required: _, propertyNames: __, ...copy } = schema;
  const { type, properties, additionalProperties, items, anyOf } = copy;
  if (type === "string" && !copy.enum && !copy.pattern) {
    const { description, ...text } = copy;
    return { description, anyOf: [text, { type: "number" }, { type: "boolean" }] };
  }
  if (properties) {
    copy.properties = Object.fromEntries(
      Object.entries(properties).map(([key, value]) => [key, orNull(relaxed(value as JsonSchema))]),
    );
  }
  if (typeof additionalProperties === "object") copy.additionalProperties = orNull(relaxed(additionalProperties));
  if (items) copy.items = relaxed(items as JsonSchema);
  if (anyOf) copy.anyOf = anyOf.map(relaxed);
  return copy;
}

function orNull({ description, ...schema }: JsonSchema): JsonSchema {
  return { description, anyOf: [...(schema.anyOf ?? [schema]), { type: "null" }] };
}
