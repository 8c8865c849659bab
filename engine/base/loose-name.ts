/** Names match if this makes them equal: it ignores case, spaces, `_`, `-` and the Unicode normal form. */
export function looseName(name: string): string {
  return name
    .normalize("NFKC")
    .toUpperCase()
    .toLowerCase()
    .normalize("NFC")
    .replace(/[\s_-]/gu, "");
}
