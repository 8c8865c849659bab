// It stands apart from the loaders, so that the package's public types do not import the types of what it bundles.

/** A package that is loaded only for a mapping that needs it. */
export type LibraryName = "re2js" | "saxes" | "ibantools" | "stdnum" | "any-ascii" | "iconv-lite";
