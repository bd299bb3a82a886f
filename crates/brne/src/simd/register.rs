//! Macros that make a `Vector` of a processor's register type.

/// Defines methods of a register type whose bodies call intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) $(-> $output)? {
            // SAFETY: a register type is only used by `InstructionSet::run`, after its features
            // were detected. Each pointer comes from a slice that was cut to the register's width.
            unsafe { $body }
        }
    )*};
}

/// Implements an arithmetic operator of a register type by an intrinsic.
macro_rules! operators {
    ($register:ty: $($operator:ident $name:ident $intrinsic:ident),*) => {$(
        impl std::ops::$operator for $register {
            type Output = Self;
            intrinsics! { fn $name(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

pub(super) use {intrinsics, operators};
