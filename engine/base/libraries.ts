// Heavy packages load only when a mapping needs them, and before it is compiled, so that compiling is synchronous.

const LOADERS = {
  re2js: () => import("re2js"),
  saxes: () => import("saxes"),
  ibantools: () => import("ibantools"),
  stdnum: () => import("./vat-validators.ts"),
  "any-ascii": async () => (await import("any-ascii")).default,
  "iconv-lite": async () => (await import("iconv-lite")).default,
};

export type LibraryName = keyof typeof LOADERS;

type Library<Name extends LibraryName> = Awaited<ReturnType<(typeof LOADERS)[Name]>>;

const loaded = new Map<LibraryName, unknown>();

export async function loadLibraries(names: Iterable<LibraryName>): Promise<void> {
  const missing = [...new Set(names)].filter((name) => !loaded.has(name));
  await Promise.all(missing.map(async (name) => loaded.set(name, await LOADERS[name]())));
}

/** A package that `loadLibraries` has loaded. */
export function library<Name extends LibraryName>(name: Name): Library<Name> {
  const found = loaded.get(name);
  if (found === undefined) throw new Error(`${name} is used before loadLibraries has loaded it`);
  return found as Library<Name>;
}
