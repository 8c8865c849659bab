// Guesses a code page by how much the decoded words look like some language. The usual detectors count letter sequences
// and need running text, but a table often has only a few names.
import iconv from "iconv-lite";

/** A cost is the negative logarithm of a chance, roughly. The cheapest reading wins. */
const ASCII_LETTER = 3;
const SIGN = 5;
const FOREIGN_LETTER = 8;
const OTHER_SYMBOL = 12;
const UNDEFINED = 30;
const MISPLACED = 6;
/** Western European files are much the commonest. The others cost 2, unless they are rarer still. */
const RARITY: Record<string, number> = { "windows-1252": 0, "windows-1257": 4, macintosh: 6 };

const SIGNS = "\u00a0€£¥°§©®™±²³µ·×½«»–—‘’“”„…•№¿¡ºª،؛؟";

const WESTERN = [
  "éèàêçôîâùûëïœ",
  "üäößé",
  "óíáéñúü",
  "ãçéáíóêõúâôà",
  "àèùòìé",
  "äåöé",
  "åøæé",
  "ëéïèö",
  "áðíóþéúýæö",
  "äõüöé",
];

/** For each code page, its languages' letters beyond ASCII, the commonest first. */
const LATIN: Record<string, string[]> = {
  "windows-1252": WESTERN,
  "windows-1250": ["łęąóżśćńź", "íáěéřýčžšůúňťďó", "áíčýéžšúľťňôóäď", "éáóöőíüúű", "čšžćđ", "ăîşţâ"],
  "windows-1254": ["ıüşçğöİâ"],
  "windows-1257": ["ėšųžįūąčę", "āēīšūņļžķčģ", "äõüöšž"],
  macintosh: WESTERN,
};
const OTHER_ALPHABETS: Record<string, string[]> = {
  "windows-1251": ["оаеинтрсвлкмдпуяыьгзбчйхжшюцщэфъё", "оаниівретсклудмпязьгбчхйцжшюїєщфґ"],
  "windows-1253": ["αοιετνρσκηπμςυλάίόέήγδωύχθφώβξζψϊΐϋ"],
  "windows-1255": ["יוהלארמבתשנדםעחקפכסןגצטזךףץ"],
  "windows-1256": ["اليمونرتبةدعسهفكقأحجشطصىخإزضذثغئءظؤآپچگکژ"],
};

/** The cost of a character, from its two bytes. Each of these encodings keeps its common characters in one range. */
const DOUBLE_BYTE: Record<string, (lead: number, trail: number) => number> = {
  shift_jis: (lead) => (lead >= 0x81 && lead <= 0x83 ? 5.5 : lead >= 0x88 && lead <= 0x98 ? 7.5 : 13),
  gbk: (lead, trail) =>
    trail < 0xa1 ? 14 : lead >= 0xb0 && lead <= 0xd7 ? 7.2 : lead === 0xa1 || lead === 0xa3 ? 7 : 12,
  big5: (lead) => (lead >= 0xa4 && lead <= 0xaf ? 7 : lead >= 0xa1 && lead <= 0xc6 ? 8.2 : 13),
  "euc-kr": (lead, trail) => (trail < 0xa1 ? 14 : lead >= 0xb0 && lead <= 0xc8 ? 6 : lead === 0xa1 ? 7 : 13),
};

export function guessCodePage(sample: Buffer): { encoding: string; latin: boolean } {
  const words = nonAsciiWords(sample);
  let best = { encoding: "", cost: Number.POSITIVE_INFINITY };
  const consider = (encoding: string, cost: number): void => {
    const total = cost + (RARITY[encoding] ?? 2);
    if (total < best.cost) best = { encoding, cost: total };
  };
  for (const [encoding, alphabets] of Object.entries({ ...LATIN, ...OTHER_ALPHABETS })) {
    const text = iconv.decode(words, encoding);
    // Names come from many countries, so a Latin code page is also tried with all its letters at once.
    const tried = encoding in LATIN ? [...alphabets, [...new Set(alphabets.join(""))].join("")] : alphabets;
    for (const alphabet of tried) consider(encoding, alphabetCost(text, alphabet, encoding in LATIN));
  }
  for (const encoding of Object.keys(DOUBLE_BYTE)) consider(encoding, doubleByteCost(words, encoding));
  return { encoding: best.encoding, latin: best.encoding in LATIN };
}

/** The distinct words with bytes beyond ASCII. No byte below 0x40 is ever half of a character. */
function nonAsciiWords(sample: Buffer): Buffer {
  const words = new Set<string>();
  for (const [word] of sample.toString("latin1").matchAll(/[\x40-\xff]+/g)) {
    if (/[\x80-\xff]/.test(word) && words.add(word.slice(0, 256)).size === 300) break;
  }
  return Buffer.from(` ${[...words].join(" ")} `, "latin1");
}

const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const isLetter = (character: string): boolean => /\p{L}/u.test(character);

function alphabetCost(text: string, alphabet: string, latin: boolean): number {
  let cost = 0;
  for (let at = 1; at < text.length - 1; at++) {
    const [before, character, after] = text.slice(at - 1, at + 2);
    if (character < "\x80") cost += ASCII_LETTER;
    else if (character === "\ufffd") cost += UNDEFINED;
    else if (SIGNS.includes(character)) {
      const splitsWord = isLetter(before) && isLetter(after) && !"’–—\u00a0".includes(character);
      cost += SIGN + (splitsWord || (before >= "\x80" && !isLetter(before)) ? MISPLACED : 0);
    } else if (!isLetter(character)) cost += OTHER_SYMBOL;
    else {
      const rank = Math.max(alphabet.indexOf(character), alphabet.indexOf(character.toLowerCase()));
      cost +=
        rank < 0
          ? FOREIGN_LETTER
          : 0.5 + Math.log(alphabet.length / 4) + (4 * rank) / alphabet.length / (latin ? 2 : 1.3);
      if (/\p{Lu}/u.test(character) && isLetter(before)) cost += /\p{Ll}/u.test(before) ? MISPLACED : 0.5;
      if (/\p{Ll}/u.test(character) && /\p{Lu}/u.test(after)) cost += MISPLACED / 2;
      if ("ςםןךףץةى".includes(character) && isLetter(after)) cost += MISPLACED;
      // Estonian š and ž are these two in Windows-1252, where no word starts with the one or ends with the other.
      if (("Ðð".includes(character) && !isLetter(before)) || ("Þþ".includes(character) && !isLetter(after)))
        cost += MISPLACED;
      if ("ьыъ".includes(character) && !isLetter(before)) cost += MISPLACED;
      // Accented Latin letters are expected next to ASCII letters. Letters of other alphabets are not.
      if (latin !== (isAsciiLetter(before) || isAsciiLetter(after))) cost += latin ? MISPLACED / 2 : MISPLACED;
    }
  }
  return cost;
}

function doubleByteCost(words: Buffer, encoding: string): number {
  const text = iconv.decode(words, encoding);
  let cost = 0;
  for (let at = 1; at < text.length - 1; at++) {
    const [before, character, after] = text.slice(at - 1, at + 2);
    if (character < "\x80") cost += ASCII_LETTER;
    else if (character === "\ufffd") cost += UNDEFINED;
    else {
      const [lead, trail] = iconv.encode(character, encoding);
      cost += trail === undefined ? SIGN : DOUBLE_BYTE[encoding](lead, trail) + rareHangulCost(character);
      if (isAsciiLetter(before) || isAsciiLetter(after)) cost += MISPLACED / 2;
    }
  }
  return cost;
}

/** Chinese bytes also decode as Korean syllables, but as ones made of letters that Korean seldom uses. */
function rareHangulCost(character: string): number {
  const [initial, vowel, final = "\u11ab"] = character.normalize("NFD");
  if (initial < "\u1100" || initial > "\u1112") return 0;
  const rare = [
    "\u1101\u1104\u1108\u110a\u110d".includes(initial),
    !"\u1161\u1162\u1165\u1166\u1167\u1169\u116e\u1173\u1175".includes(vowel),
    !"\u11a8\u11ab\u11af\u11b7\u11bc".includes(final),
  ];
  return 2 * rare.filter(Boolean).length;
}
