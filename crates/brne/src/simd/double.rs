//! Sixteen lanes from narrower registers.

use super::vector::Vector;

/// Defines methods that are always inlined.
macro_rules! inlined {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) $(-> $output)? $body
    )*};
}

/// Two vectors side by side.
#[derive(Clone, Copy)]
pub(super) struct Double<V>(V, V);

/// Defines methods that treat the two halves alike.
macro_rules! by_halves {
    ($($name:ident($($argument:ident),*)),*) => {inlined! {$(
        fn $name(self, $($argument: Self),*) -> Self {
            Self(self.0.$name($($argument.0),*), self.1.$name($($argument.1),*))
        }
    )*}};
}

macro_rules! operators_by_halves {
    ($($operator:ident $name:ident),*) => {$(
        impl<V: Vector> std::ops::$operator for Double<V> {
            type Output = Self;
            by_halves!($name(other));
        }
    )*};
}

operators_by_halves!(Add add, Sub sub, Mul mul, Div div);

impl<V: Vector> Vector for Double<V> {
    const WIDTH: usize = 2 * V::WIDTH;
    const ACCUMULATORS: usize = V::ACCUMULATORS / 2;

    by_halves!(
        mul_add(factor, term),
        min(other),
        max(other),
        zero_if_less(test, limit),
        low_bits_to_exponent(),
        pack(high)
    );

    inlined! {
        fn splat(value: f32) -> Self { Self(V::splat(value), V::splat(value)) }
        fn read(values: &[f32]) -> Self { Self(V::read(values), V::read(&values[V::WIDTH..])) }
        fn write(self, values: &mut [f32]) {
            self.0.write(values);
            self.1.write(&mut values[V::WIDTH..]);
        }
        fn less(self, other: Self) -> u16 { self.0.less(other.0) | self.1.less(other.1) << V::WIDTH }
        fn deinterleave(self, next: Self) -> [Self; 2] {
            let (first, second) = (self.0.deinterleave(self.1), next.0.deinterleave(next.1));
            [Self(first[0], second[0]), Self(first[1], second[1])]
        }
        fn unpack(self) -> [Self; 2] {
            let (first, second) = (self.0.unpack(), self.1.unpack());
            [Self(first[0], second[0]), Self(first[1], second[1])]
        }
    }
}
