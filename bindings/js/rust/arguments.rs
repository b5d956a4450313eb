//! Gives the library's types to flat lists of numbers. `src/checks.ts` has checked their lengths.

use voidfill::Transform;

pub fn array<const N: usize>(numbers: &[f64]) -> [f64; N] {
    std::array::from_fn(|index| numbers[index])
}

pub fn points(numbers: &[f64]) -> &[[f64; 3]] {
    numbers.as_chunks().0
}

pub fn transform(numbers: &[f64]) -> Transform {
    std::array::from_fn(|column| array(&numbers[4 * column..]))
}
