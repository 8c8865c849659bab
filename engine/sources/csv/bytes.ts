export const LF = 0x0a;
export const CR = 0x0d;

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}
