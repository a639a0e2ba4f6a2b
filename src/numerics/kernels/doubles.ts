// Arrays of doubles, by address and index.

export function addressOf(array: usize, index: i32): usize {
  return array + usize(index << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(addressOf(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(addressOf(array, index), value);
}

/** The doubles at `index` and `index + 1`. */
export function getTwo(array: usize, index: i32): v128 {
  return v128.load(addressOf(array, index));
}

export function setTwo(array: usize, index: i32, values: v128): void {
  v128.store(addressOf(array, index), values);
}

/** A vector with this value in both lanes. */
export function both(value: f64): v128 {
  return f64x2.splat(value);
}
