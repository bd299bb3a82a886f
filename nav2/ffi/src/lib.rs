//! The navigator as a Nav2 controller, behind the C interface that `brne.h` declares and documents.

#[allow(unsafe_code, reason = "this is the C boundary")]
mod c;
mod controller;
mod cycle;
mod failure;
mod footprint;
mod host;
mod parameters;
mod topics;
