// Numbers and IDs, in words.

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function size(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The last steps of a node's ID, which are mostly enough to know it by. */
export function shortPath(id: string, count = 3): string {
  const steps = id.split("/");
  return (steps.length > 1 ? steps.slice(1) : steps).slice(-count).join(" › ");
}

export function capitalized(text: string): string {
  return /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}
