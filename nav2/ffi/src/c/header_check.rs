//! Checks `brne.h` against the Rust side. Rust's own signatures, layouts and enum values are written
//! out as C assertions, and the C compiler checks them with the header included.

use std::collections::BTreeSet;
use std::io::Write;
use std::mem::offset_of;
use std::process::{Command, Stdio};

use super::types::{CBool, CCostmap, CType};
use super::*;
use crate::host::{Output, Transform};

const HEADER: &str = include_str!("../../brne.h");
/// Rust's `c_char` is `i8` or `u8` by platform, so C's `char` is made one type with `uint8_t`.
const PRELUDE: &str = "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n\
    #define char uint8_t\n";

/// A Rust type that has a counterpart in C.
trait InC {
    fn c_type() -> String;
}

macro_rules! in_c {
    ($($rust:ty => $c:literal,)*) => {$(
        impl InC for $rust {
            fn c_type() -> String {
                $c.into()
            }
        }
    )*};
}

in_c! {
    () => "void",
    c_void => "void",
    bool => "bool",
    CBool => "bool",
    i8 => "uint8_t",
    u8 => "uint8_t",
    u32 => "uint32_t",
    i64 => "int64_t",
    usize => "size_t",
    f64 => "double",
    Code => "brne_code",
    Output => "brne_output",
    CType => "brne_type",
    CResult => "brne_result",
    Transform => "brne_transform",
    CHost => "brne_host",
    CParameter => "brne_parameter",
    CCostmap => "brne_costmap",
    CCycle => "brne_cycle",
    CTwist => "brne_twist",
    Box<Handle> => "brne_controller *",
    &Handle => "brne_controller *",
    &CHost => "const brne_host *",
    &CCycle => "const brne_cycle *",
}

/// `None` is the null pointer.
impl<T: InC> InC for Option<T> {
    fn c_type() -> String {
        T::c_type()
    }
}

impl<T: InC> InC for *const T {
    fn c_type() -> String {
        format!("{} const *", T::c_type())
    }
}

impl<T: InC> InC for *mut T {
    fn c_type() -> String {
        format!("{} *", T::c_type())
    }
}

impl<T: InC, const N: usize> InC for [T; N] {
    fn c_type() -> String {
        format!("{}[{N}]", T::c_type())
    }
}

macro_rules! function_pointers {
    ($(($($argument:ident)+))*) => {$(
        impl<R: InC, $($argument: InC),+> InC for unsafe extern "C" fn($($argument),+) -> R {
            fn c_type() -> String {
                let arguments = [$($argument::c_type()),+].join(", ");
                format!("__typeof__({} (*)({arguments}))", R::c_type())
            }
        }
    )*};
}

function_pointers!((A) (A B) (A B C) (A B C D) (A B C D E));

/// C source that compiles only if the header agrees, and the names that it covers.
#[derive(Default)]
struct Checks {
    source: String,
    names: BTreeSet<String>,
}

impl Checks {
    fn require(&mut self, condition: &str) {
        self.source += &format!("_Static_assert({condition}, \"Rust has: {condition}\");\n");
    }

    fn require_type<T: InC>(&mut self, expression: &str) {
        let rust = T::c_type();
        self.require(&format!("__builtin_types_compatible_p(__typeof__({expression}), {rust})"));
    }

    fn function<F: InC>(&mut self, name: &str, _: F) {
        self.require_type::<F>(&format!("&{name}"));
        self.names.insert(name.into());
    }

    fn size<T: InC>(&mut self) {
        let name = T::c_type();
        self.require(&format!("sizeof({name}) == {}", size_of::<T>()));
        self.require(&format!("_Alignof({name}) == {}", align_of::<T>()));
        self.names.insert(name);
    }

    /// Returns a C value for the field. The closure only gives the field's type.
    fn field<S: InC, F: InC>(&mut self, name: &str, offset: usize, _: fn(&S) -> &F) -> String {
        let (owner, name) = (S::c_type(), name.trim_start_matches("r#"));
        self.require(&format!("offsetof({owner}, {name}) == {offset}"));
        self.require_type::<F>(&format!("(({owner} *)0)->{name}"));
        if F::c_type().ends_with(']') { "{0}".into() } else { format!("({}){{0}}", F::c_type()) }
    }

    /// Fails on a field that only C has, even one that fits in the padding.
    fn initialise<S: InC>(&mut self, values: &[String]) {
        let (name, values) = (S::c_type(), values.join(", "));
        self.source +=
            &format!("void fill_{name}({name} * it) {{ *it = ({name}){{{values}}}; }}\n");
    }

    fn enumeration<T: InC>(&mut self, values: &[(&str, i32)]) {
        self.size::<T>();
        for (name, value) in values {
            self.require(&format!("{name} == {value}"));
            self.names.insert((*name).into());
        }
    }
}

macro_rules! functions {
    ($checks:ident: $($name:ident($($argument:tt),+))*) => {$(
        $checks.function(stringify!($name), $name as unsafe extern "C" fn($($argument),+) -> _);
    )*};
}

macro_rules! structures {
    ($checks:ident: $($rust:ident { $($field:ident),+ })*) => {$(
        // This pattern does not compile if a field is left out of the list.
        let _ = |$rust { $($field: _),+ }: $rust| ();
        $checks.size::<$rust>();
        let values = [$(
            $checks.field::<$rust, _>(stringify!($field), offset_of!($rust, $field), |it| &it.$field)
        ),+];
        $checks.initialise::<$rust>(&values);
    )*};
}

macro_rules! enums {
    ($checks:ident: $($rust:ident { $($variant:ident = $name:ident),+ })*) => {$(
        // This match does not compile if a variant is left out of the list.
        let _ = |it: $rust| match it { $($rust::$variant => ()),+ };
        $checks.enumeration::<$rust>(&[$((stringify!($name), $rust::$variant as i32)),+]);
    )*};
}

fn checks() -> Checks {
    let mut checks = Checks::default();
    functions! { checks:
        brne_create(_, _, _)
        brne_destroy(_)
        brne_set_parent_lookup(_, _, _)
        brne_list_parameters(_, _)
        brne_set_parameters(_, _, _)
        brne_check_parameters(_, _, _)
        brne_reads_people(_)
        brne_set_people_topic(_, _, _)
        brne_observe_people(_, _, _, _)
        brne_reads_obstacles(_)
        brne_add_sensor_topic(_, _, _, _)
        brne_remove_sensor_topic(_, _)
        brne_observe_sensor(_, _, _, _, _)
        brne_set_path(_, _, _, _, _)
        brne_set_speed_limit(_, _, _)
        brne_note_restraint(_)
        brne_set_footprint(_, _, _)
        brne_command(_, _, _)
        brne_command_with_side_speed(_, _, _, _)
        brne_end_task(_)
        brne_report(_)
    }
    structures! { checks:
        CResult { code, message }
        Transform { stamp, translation, rotation }
        CHost { context, now, lookup, has_subscribers, publish, warn }
        CParameter { key, r#type, flag, integer, real, texts, text_count }
        CCostmap { costs, width, height, resolution, origin_x, origin_y }
        CCycle { stamp, x, y, yaw, rate, robot_radius, goal_tolerance, yaw_tolerance, costmap }
        CTwist { v, w }
    }
    enums! { checks:
        Code {
            Ok = BRNE_OK,
            Failed = BRNE_FAILED,
            TfError = BRNE_TF_ERROR,
            InvalidPath = BRNE_INVALID_PATH,
            NoValidControl = BRNE_NO_VALID_CONTROL,
            NoProgress = BRNE_NO_PROGRESS
        }
        Output { Status = BRNE_STATUS, Markers = BRNE_MARKERS, Plan = BRNE_PLAN }
    }
    checks.enumeration::<CType>(&[
        ("BRNE_FLAG", CType::FLAG.0),
        ("BRNE_INTEGER", CType::INTEGER.0),
        ("BRNE_REAL", CType::REAL.0),
        ("BRNE_TEXT", CType::TEXT.0),
        ("BRNE_TEXT_LIST", CType::TEXT_LIST.0),
        // Rust reads every other number as this one.
        ("BRNE_OTHER_TYPE", CType::TEXT_LIST.0 + 1),
    ]);
    checks
}

/// The C compiler's complaints, if `header` disagrees with Rust.
fn disagreement(header: &str) -> Option<String> {
    let source = [PRELUDE, header, &checks().source].concat();
    let mut compiler = Command::new("cc")
        .args(["-xc", "-std=c11", "-fsyntax-only", "-Werror=missing-field-initializers", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("this test needs a C compiler, cc");
    compiler.stdin.take().unwrap().write_all(source.as_bytes()).unwrap();
    let output = compiler.wait_with_output().unwrap();
    (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

/// The words in `text` that begin with `brne_`, in either case.
fn names_in(text: &str) -> BTreeSet<String> {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.filter(|word| word.to_lowercase().starts_with("brne_")).map(str::to_owned).collect()
}

#[test]
fn the_header_has_rusts_signatures_layouts_and_enum_values() {
    if let Some(complaints) = disagreement(HEADER) {
        panic!("{complaints}");
    }
}

#[test]
fn everything_that_the_header_declares_or_rust_exports_is_checked() {
    let checked = checks().names;
    // The opaque handle, the include guard, and the ROS package that comments mention.
    let others = names_in("brne_controller BRNE_H_ brne_nav");
    assert_eq!(&names_in(HEADER) - &others, checked);
    for line in include_str!("mod.rs").lines().filter(|line| line.contains("extern \"C\" fn ")) {
        assert!(names_in(line).is_subset(&checked), "{line}");
    }
}

#[test]
fn a_header_that_has_drifted_is_caught() {
    for (right, wrong) in [
        ("double limit, bool", "float limit, bool"),
        ("double v, w;", "double w, v;"),
        ("message[508]", "message[507]"),
        ("bool flag;", "bool flag; bool in_the_padding;"),
        ("BRNE_MARKERS,", "BRNE_MARKERS = 5,"),
        ("(*now)(void * context)", "(*now)(void * context, int clock)"),
    ] {
        assert!(disagreement(&HEADER.replace(right, wrong)).is_some(), "{wrong}");
    }
}
