import { BadValue } from "../base/errors.ts";

/** Far above real use. They keep a few bytes, such as `1e999999999`, from costing minutes. */
export const MAX_DIGITS = 100_000;
export const MAX_PLACES = 1000;

const DIVISION_PLACES = 20;
const MAX_SAFE = Number.MAX_SAFE_INTEGER;
const MAX_SAFE_BIG = BigInt(MAX_SAFE);
const SPELLING = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** The powers of ten that are safe integers. */
const POWERS = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

type Units = number | bigint;

/** An exact number: `units` × 10^-`scale`. An integer has a scale of 0. */
export class Decimal {
  /** A safe integer whenever it fits, and never -0. */
  declare readonly units: Units;
  declare readonly scale: number;
  /** It was read from a cell that spells it exactly as `toString` does, so writing it can be a copy of that cell. */
  declare readonly isSpelledInCell: boolean;

  constructor(units: Units, scale: number, isSpelledInCell = false) {
    // Adding 0 turns -0 into 0.
    this.units = typeof units === "number" ? units + 0 : narrowed(units);
    this.scale = scale;
    this.isSpelledInCell = isSpelledInCell;
  }

  /** Reads XML Schema's spelling, with or without an exponent. */
  static parse(text: string): Decimal | undefined {
    const match = SPELLING.exec(text);
    if (!match) return undefined;
    const [, sign, whole, fraction = "", exponentText = "0"] = match;
    const digits = whole + fraction;
    const exponent = Number(exponentText);
    if (digits === "" || digits.length > MAX_DIGITS || Math.abs(exponent) > MAX_PLACES) return undefined;
    const units = digits.length <= 15 ? Number(sign + digits) : BigInt(sign + digits);
    const scale = fraction.length - exponent;
    return scale >= 0 ? new Decimal(units, scale) : new Decimal(shift(units, -scale), 0);
  }

  add(other: Decimal): Decimal {
    if (this.scale === other.scale) return new Decimal(sum(this.units, other.units), this.scale);
    const scale = Math.max(this.scale, other.scale);
    return new Decimal(sum(shift(this.units, scale - this.scale), shift(other.units, scale - other.scale)), scale);
  }

  subtract(other: Decimal): Decimal {
    return this.add(other.negate());
  }

  multiply(other: Decimal): Decimal {
    const a = this.units;
    const b = other.units;
    const scale = this.scale + other.scale;
    if (scale > MAX_DIGITS) throw tooManyDigits();
    if (typeof a === "number" && typeof b === "number") {
      const product = a * b;
      if (Math.abs(product) <= MAX_SAFE) return new Decimal(product, scale);
    }
    return new Decimal(bounded(BigInt(a) * BigInt(b)), scale);
  }

  /** Rounds to 20 places, and drops trailing zeros. */
  divide(other: Decimal): Decimal {
    if (other.units === 0) {
      throw new BadValue(`${this} is divided by zero`, "Test the divisor first, as in b == 0 ? 0 : a / b.");
    }
    const places = DIVISION_PLACES + other.scale - this.scale;
    const dividend = BigInt(shift(this.units, Math.max(places, 0)));
    const divisor = BigInt(shift(other.units, Math.max(-places, 0)));
    return new Decimal(bounded(roundedQuotient(dividend, divisor)), DIVISION_PLACES).normalized();
  }

  /** Has this number's sign, and the larger number of places. `other` is not zero. */
  remainder(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    const a = shift(this.units, scale - this.scale);
    const b = shift(other.units, scale - other.scale);
    return new Decimal(typeof a === "number" && typeof b === "number" ? a % b : BigInt(a) % BigInt(b), scale);
  }

  /** Rounds half away from zero, or pads. -2 places round to hundreds. */
  round(places: number): Decimal {
    if (places === this.scale) return this;
    if (!Number.isInteger(places) || Math.abs(places) > MAX_PLACES) {
      throw new BadValue(
        `cannot round to ${places} places`,
        `Give a whole number from -${MAX_PLACES} to ${MAX_PLACES}.`,
      );
    }
    if (places > this.scale) return new Decimal(shift(this.units, places - this.scale), places);
    const rounded = dropDigits(this.units, this.scale - places);
    return places >= 0 ? new Decimal(rounded, places) : new Decimal(shift(rounded, -places), 0);
  }

  negate(): Decimal {
    return new Decimal(-this.units, this.scale);
  }

  abs(): Decimal {
    return this.units < 0 ? this.negate() : this;
  }

  /** -1, 0 or 1. */
  compare(other: Decimal): number {
    const places = other.scale - this.scale;
    const a = places > 0 ? shift(this.units, places) : this.units;
    const b = places < 0 ? shift(other.units, -places) : other.units;
    return a < b ? -1 : a > b ? 1 : 0;
  }

  /** The same number without trailing zeros after the point. */
  normalized(): Decimal {
    let { units, scale } = this as Decimal;
    if (typeof units === "number") {
      for (; scale > 0 && units % 10 === 0; scale--) units /= 10;
    } else {
      const digits = units.toString();
      let end = digits.length;
      for (; scale > 0 && digits[end - 1] === "0"; scale--) end--;
      if (end < digits.length) units = BigInt(digits.slice(0, end));
    }
    return scale === this.scale ? this : new Decimal(units, scale);
  }

  /** The nearest double. */
  toNumber(): number {
    const { units, scale } = this;
    return typeof units === "number" && scale < POWERS.length ? units / POWERS[scale] : Number(this.toString());
  }

  toString(): string {
    const { units, scale } = this;
    if (scale === 0) return units.toString();
    const digits = (units < 0 ? -units : units).toString().padStart(scale + 1, "0");
    return `${units < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }

  /** Whether `writeTo` can write it, which then takes at most SHORT_SPELLING_BYTES. */
  isShort(): boolean {
    return typeof this.units === "number" && this.scale <= 40;
  }

  /** Writes `toString()` and returns its end. */
  writeTo(view: DataView, at: number): number {
    const scale = this.scale;
    let rest = this.units as number;
    let start = at;
    if (rest < 0) {
      view.setUint8(start++, 0x2d);
      rest = -rest;
    }
    let count = scale + 1;
    while (count < POWERS.length && rest >= POWERS[count]) count++;
    const end = start + count + (scale > 0 ? 1 : 0);
    const point = scale > 0 ? end - scale - 1 : -1;
    let position = end - 1;
    for (; rest > 0x7fffffff; position--) {
      if (position === point) view.setUint8(position--, 0x2e);
      const digit = rest % 10;
      view.setUint8(position, 0x30 + digit);
      rest = (rest - digit) / 10;
    }
    // The same in 32-bit arithmetic, which is several times faster.
    for (let small = rest | 0; position >= start; position--) {
      if (position === point) view.setUint8(position--, 0x2e);
      const tenth = (small / 10) | 0;
      view.setUint8(position, 0x30 + small - tenth * 10);
      small = tenth;
    }
    return end;
  }
}

// V8 shapes a field by the first values that it holds. After a bigint, it keeps small units in place and unboxed.
new Decimal(MAX_SAFE_BIG + 1n, 0);

function narrowed(units: bigint): Units {
  return units >= -MAX_SAFE_BIG && units <= MAX_SAFE_BIG ? Number(units) : units;
}

/** Multiplies by 10^places. */
function shift(units: Units, places: number): Units {
  if (places === 0) return units;
  if (typeof units === "number" && places < POWERS.length) {
    const shifted = units * POWERS[places];
    if (Math.abs(shifted) <= MAX_SAFE) return shifted;
  }
  return BigInt(units) * bigPower(places);
}

function sum(a: Units, b: Units): Units {
  if (typeof a === "number" && typeof b === "number") {
    const total = a + b;
    if (Math.abs(total) <= MAX_SAFE) return total;
  }
  return BigInt(a) + BigInt(b);
}

/** Divides by 10^count, rounding half away from zero. */
function dropDigits(units: Units, count: number): Units {
  if (typeof units !== "number" || count >= POWERS.length) return roundedQuotient(BigInt(units), bigPower(count));
  const divisor = POWERS[count];
  const remainder = units % divisor;
  return (units - remainder) / divisor + (Math.abs(remainder) * 2 >= divisor ? Math.sign(units) : 0);
}

function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  const a = dividend < 0n ? -dividend : dividend;
  const b = divisor < 0n ? -divisor : divisor;
  const quotient = (2n * a + b) / (2n * b);
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

const BIG_POWERS = Array.from({ length: 64 }, (_, exponent) => 10n ** BigInt(exponent));

function bigPower(exponent: number): bigint {
  return exponent < BIG_POWERS.length ? BIG_POWERS[exponent] : 10n ** BigInt(exponent);
}

const MAX_BITS = Math.ceil(MAX_DIGITS * Math.log2(10)) + 1;

/** Fields that square each other would double their digits at each step. */
function bounded(units: bigint): bigint {
  if (BigInt.asIntN(MAX_BITS, units) !== units) throw tooManyDigits();
  return units;
}

function tooManyDigits(): BadValue {
  return new BadValue(`a result has more than ${MAX_DIGITS} digits`, "Round the numbers that it is made from.");
}
