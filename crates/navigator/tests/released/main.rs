//! The documented items of `brne` and `brne-navigator`, used as a caller of a release may use them.
//!
//! Most of it is checked by compiling. Add to it at a release, and never change what is here.
#![allow(clippy::type_complexity, reason = "signatures are written out in full")]

/// Each type has the traits, and can be shared between threads.
macro_rules! implement {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: Send + Sync + Unpin + $($bounds)+>() {}
            $( check::<$type>(); )+
        };
    };
}

/// The type has these public fields, of exactly these types. It may have more.
macro_rules! fields {
    ($type:ty { $($field:ident: $field_type:ty),+ $(,)? }) => {
        $( const _: fn(&mut $type) -> *mut $field_type = |it| &raw mut it.$field; )+
    };
}

/// The type has these fields and no others, since callers may write it as a struct literal.
macro_rules! literal {
    ($name:ident $(<$argument:ty>)? { $($field:ident: $field_type:ty),+ $(,)? }) => {
        const _: fn($($field_type),+) -> $name $(<$argument>)? =
            |$($field),+| $name { $($field),+ };
    };
}

/// Each function can be called with these arguments, and returns this type.
macro_rules! functions {
    ($($function:expr => $signature:ty;)+) => {
        $( const _: $signature = $function; )+
    };
}

mod game;
mod navigator;
mod params;
mod status;
