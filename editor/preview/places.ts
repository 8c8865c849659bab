// From a place in the mapping, or a column of the table, to the node of the target that it belongs to.
import type { Place } from "../../engine/base/errors.ts";
import { Names } from "../mapping/names.ts";
import type { OpenMapping } from "../mapping/open.ts";
import { type RecipeInUse, recipeInUse } from "../mapping/recipe.ts";
import { type Readers, readersOf } from "../target/target.ts";
import { type TargetNode, targetRoot } from "../target/target-node.ts";

export class Places {
  readonly mapping: OpenMapping;
  readonly names: Names;
  readonly recipe: RecipeInUse | undefined;
  readonly root: TargetNode | undefined;
  readonly nodes: TargetNode[];
  private readonly readers: Readers;

  constructor(mapping: OpenMapping) {
    this.mapping = mapping;
    this.names = new Names(mapping);
    this.recipe = recipeInUse(mapping);
    this.root = this.recipe ? undefined : targetRoot(mapping);
    this.nodes = this.root?.wantedNodes ?? [];
    this.readers = readersOf(this.recipe ?? this.root, this.names);
  }

  /** The innermost node whose key or value starts at the place, or before it on its line. */
  nodeAt({ uri, line, column }: Pick<Place, "uri" | "line" | "column">): string | undefined {
    const isOnLine = (place: Place | undefined): place is Place => place?.uri === uri && place.line === line;
    const field = this.names.fields.find(({ place, places }) => [place, ...Object.values(places)].some(isOnLine));
    if (this.recipe)
      return this.recipe.inputs.find(
        (input) => input.field === field || (uri === this.mapping.uri && input.line === line),
      )?.name;
    let best: { id: string; column: number } | undefined;
    for (const { id, written } of this.nodes) {
      const keys = written?.mentions.map(({ entry }) => entry.place) ?? [];
      const others = [...(written?.values ?? []), ...(written?.directives.values() ?? [])].map(({ place }) => place);
      // A directive's key stands before its value, and a fault may be at either.
      const starts = [...keys, ...others].filter(isOnLine).map((place) => (place.column <= column ? place.column : 0));
      if (starts.length > 0 && Math.max(...starts) >= (best?.column ?? 0)) best = { id, column: Math.max(...starts) };
    }
    const [read] = field ? this.names.columnsBehind([field.name]) : [];
    return best?.id ?? (read === undefined ? undefined : this.nodeReading(read));
  }

  /** The first node that reads the column. Where a message names a node by the end of its path, it is that one. */
  nodeReading(column: string, message = ""): string | undefined {
    const nodes = this.readers.filter(({ columns }) => columns.includes(column)).map(({ node }) => node);
    const values = nodes.filter((id) => this.root?.find(id)?.takesValue ?? true);
    return this.nodeNamedIn(message, values) ?? values[0] ?? nodes[0];
  }

  /** The node of a message such as "the schema refuses Line/@unit: …". */
  nodeNamedIn(message: string, among: readonly string[] = this.nodes.map(({ id }) => id)): string | undefined {
    const path = /^the schema refuses (\S+): /.exec(message)?.[1].replace(/[^/@]*:/g, "");
    return path === undefined ? undefined : among.find((id) => `/${id.replace(/\[\d+\]/g, "")}`.endsWith(`/${path}`));
  }
}
