// Names and sentences as plain words, so that they can be compared whatever their case and accents.

/** The letters that Unicode does not take apart into a base letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i" };

/** In lower case, and without the accents of Latin and Greek letters. */
export function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[ßæœøłđı]/g, (letter) => PLAIN_LETTERS[letter]);
}

/** Only the letters and digits, folded. */
export function comparableName(name: string): string {
  return folded(name).replace(/[^\p{L}\p{N}\p{M}]/gu, "");
}

/** The folded words of `CdtrAcctIBAN`, `order_id` or `VAT %`. A number is a word of its own. */
export function wordsOf(text: string): string[] {
  const spaced = text
    .normalize("NFC")
    .replace(/%/g, " percent ")
    .replace(/#|№|\b[Nn]\.?[°º]/g, " number ")
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, " ");
  return folded(spaced).match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
}
