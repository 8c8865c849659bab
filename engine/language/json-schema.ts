// The JSON Schema that editors use for completion, made from the schema that the loader checks against.
import * as z from "zod/mini";
import { DIRECTIVES_SHAPE } from "./load/directive-table.ts";
import { MAPPING } from "./load/schema.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

/** An editor's YAML parser types `040` and `true`, which a mapping reads as text. */
const TEXT: JsonSchema = { anyOf: [{ type: "string" }, { type: "number" }, { type: "boolean" }] };
const BLOCK: JsonSchema = { $ref: "#/definitions/block" };

export function mappingJsonSchema(): JsonSchema {
  const mapping = fromZod(MAPPING);
  const { $schema: _, ...directives } = fromZod(DIRECTIVES_SHAPE);
  return {
    ...mapping,
    title: "rowtree mapping",
    required: ["version"],
    properties: {
      ...mapping.properties,
      document: removable({ ...BLOCK, description: "Where the values go: paths, each with a template or a block." }),
    },
    definitions: {
      block: {
        ...directives,
        patternProperties: { "^[^$]": { anyOf: [TEXT, BLOCK, { type: "null" }] } },
      },
    },
  };
}

function fromZod(schema: z.ZodMiniType): JsonSchema {
  return loosened(z.toJSONSchema(schema, { target: "draft-7" }));
}

/** A file that extends another may leave any key to it, and remove any key with null. */
function loosened(schema: JsonSchema): JsonSchema {
  const { required: _, propertyNames: __, ...copy } = schema;
  const { type, properties, additionalProperties, items, anyOf } = copy;
  if (type === "string" && !copy.enum && !copy.pattern) {
    const { description, ...text } = copy;
    return { description, anyOf: [text, { type: "number" }, { type: "boolean" }] };
  }
  if (properties) {
    copy.properties = Object.fromEntries(
      Object.entries(properties).map(([key, value]) => [key, removable(loosened(value as JsonSchema))]),
    );
  }
  if (typeof additionalProperties === "object") copy.additionalProperties = removable(loosened(additionalProperties));
  if (items) copy.items = loosened(items as JsonSchema);
  if (anyOf) copy.anyOf = anyOf.map(loosened);
  return copy;
}

function removable({ description, ...schema }: JsonSchema): JsonSchema {
  return { description, anyOf: [...(schema.anyOf ?? [schema]), { type: "null" }] };
}
