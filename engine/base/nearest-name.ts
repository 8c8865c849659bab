/** Longer names are compared only whole, so that a suggestion costs little whatever the input holds. */
const LONGEST_COMPARED = 100;

/** The known name that `name` is most likely a slip for, if any is close enough. */
export function nearest(name: string, known: Iterable<string>, mostEdits = 3): string | undefined {
  const wanted = simplified(name);
  let best: string | undefined;
  let bestDistance = Math.min(mostEdits, Math.floor((wanted.length + 1) / 3)) + 1;
  for (const candidate of known) {
    const other = simplified(candidate);
    if (other === wanted) return candidate;
    if (wanted.length > LONGEST_COMPARED || Math.abs(other.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted, other);
    if (distance < bestDistance && distance < other.length) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

function simplified(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    beforeLast = last;
    last = row;
  }
  return last[b.length];
}
