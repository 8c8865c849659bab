// What a file's name may be, so that it means one file on Linux, macOS, Windows and S3 alike.

/** What common file systems allow for one name. */
export const MAX_NAME_BYTES = 255;

/** What some system refuses or reads as a path, and what is invisible or turns a name around where it is shown. */
const UNSAFE_CHARACTER = /[/\\:*?"<>|\p{Control}\p{Surrogate}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/gu;
/** Windows takes these for devices, whatever extension follows. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** For a name that an extension will follow. Dots at its start would hide the file, or name a folder. */
export function safeFileName(text: string): string {
  const name = text.replace(UNSAFE_CHARACTER, "_").replace(/^\.+/, (dots) => "_".repeat(dots.length));
  return name === "" || DEVICE.test(name) ? `_${name}` : name;
}

/** Equal for names that are one file where case and the composition of accents do not count. */
export function comparableName(name: string): string {
  return name.normalize("NFC").toUpperCase().toLowerCase();
}
