import { TEXT } from "../layout";

export function register(index: i32): i32 {
  return load<i32>(index << 2);
}

export function setRegister(index: i32, value: i32): void {
  store<i32>(index << 2, value);
}

export function byteAt(at: i32): i32 {
  return load<u8>(at, TEXT);
}

/** One of the 32-bit numbers at an address. */
export function numberAt(address: i32, index: i32): i32 {
  return load<i32>(address + (index << 2));
}
