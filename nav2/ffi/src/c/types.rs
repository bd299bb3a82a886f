//! The structures of `brne.h`, and their conversion to Rust's.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char, c_int, c_void};

use brne_navigator::params::Value;
use brne_navigator::{Map, Pose};

use crate::cycle::{Cycle, MAX_CELLS, Settings, sensed_map};
use crate::failure::{Code, Failure, Result};
use crate::host::{Host, Output, ParentLookup, Transform};
use crate::parameters::Change;

pub(super) fn null() -> Failure {
    Code::Failed.because("an argument is null")
}

/// # Safety
/// `pointer` is null or points to a C string that outlives the result.
pub(super) unsafe fn text<'a>(pointer: *const c_char) -> Result<Cow<'a, str>> {
    if pointer.is_null() {
        return Err(null());
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_string_lossy())
}

/// # Safety
/// `pointer` is null or points to `count` values that outlive the result.
pub(super) unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(null()),
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}

pub(super) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// `brne_result`.
#[repr(C)]
pub(super) struct CResult {
    pub code: Code,
    pub message: [u8; 508],
}

impl From<Result> for CResult {
    fn from(result: Result) -> Self {
        let mut converted = Self { code: Code::Ok, message: [0; _] };
        if let Err(Failure { code, message }) = result {
            let fits = (0..converted.message.len()).rfind(|&end| message.is_char_boundary(end));
            let end = fits.unwrap_or(0);
            converted.message[..end].copy_from_slice(&message.as_bytes()[..end]);
            converted.code = code;
        }
        converted
    }
}

type Context = *mut c_void;
type Now = unsafe extern "C" fn(Context) -> f64;
type Lookup =
    unsafe extern "C" fn(Context, *const c_char, *const c_char, f64, *mut Transform) -> bool;
type HasSubscribers = unsafe extern "C" fn(Context, Output) -> bool;
type Publish = unsafe extern "C" fn(Context, Output, *const u8, usize);
type Warn = unsafe extern "C" fn(Context, *const c_char);

/// `brne_host`.
#[repr(C)]
pub(super) struct CHost {
    pub context: Context,
    pub now: Option<Now>,
    pub lookup: Option<Lookup>,
    pub has_subscribers: Option<HasSubscribers>,
    pub publish: Option<Publish>,
    pub warn: Option<Warn>,
}

/// A `brne_host` with none of its functions missing.
pub(super) struct Callbacks {
    context: Context,
    now: Now,
    lookup: Lookup,
    has_subscribers: HasSubscribers,
    publish: Publish,
    warn: Warn,
}

impl CHost {
    pub fn complete(&self) -> Option<Callbacks> {
        Some(Callbacks {
            context: self.context,
            now: self.now?,
            lookup: self.lookup?,
            has_subscribers: self.has_subscribers?,
            publish: self.publish?,
            warn: self.warn?,
        })
    }
}

// SAFETY: the header says that the functions are called from any thread, one at a time.
unsafe impl Send for Callbacks {}

impl Host for Callbacks {
    fn now(&self) -> f64 {
        // SAFETY: the host stays valid until `brne_destroy`.
        unsafe { (self.now)(self.context) }
    }

    fn lookup(&self, parent: &str, child: &str, stamp: f64) -> Option<Transform> {
        let (parent, child, mut found) = (c_text(parent), c_text(child), Transform::IDENTITY);
        // SAFETY: as above, and the arguments outlive the call.
        unsafe { (self.lookup)(self.context, parent.as_ptr(), child.as_ptr(), stamp, &mut found) }
            .then_some(found)
    }

    fn has_subscribers(&self, output: Output) -> bool {
        // SAFETY: as above.
        unsafe { (self.has_subscribers)(self.context, output) }
    }

    fn publish(&self, output: Output, cdr: &[u8]) {
        // SAFETY: as above.
        unsafe { (self.publish)(self.context, output, cdr.as_ptr(), cdr.len()) }
    }

    fn warn(&self, message: &str) {
        // SAFETY: as above.
        unsafe { (self.warn)(self.context, c_text(message).as_ptr()) }
    }
}

/// Bytes of room for a frame's name and its NUL.
const FRAME_CAPACITY: usize = 1024;

pub(super) type ParentOf = unsafe extern "C" fn(Context, *const c_char, *mut c_char, usize) -> bool;

/// The arguments of `brne_set_parent_lookup`.
struct ParentCallback {
    function: ParentOf,
    context: Context,
}

// SAFETY: the header says that the function is called from any thread, one at a time.
unsafe impl Send for ParentCallback {}

impl ParentCallback {
    fn call(&self, child: &str) -> Option<String> {
        let (child, mut parent) = (c_text(child), [0_u8; FRAME_CAPACITY]);
        // SAFETY: the promise of `parent_lookup`'s caller, and the arguments outlive the call.
        let is_found = unsafe {
            (self.function)(self.context, child.as_ptr(), parent.as_mut_ptr().cast(), parent.len())
        };
        let name = CStr::from_bytes_until_nul(&parent).ok().filter(|_| is_found)?;
        Some(name.to_string_lossy().into_owned())
    }
}

/// # Safety
/// `function` may be called with `context` for as long as the result is kept.
pub(super) unsafe fn parent_lookup(function: ParentOf, context: Context) -> ParentLookup {
    let callback = ParentCallback { function, context };
    Box::new(move |child| callback.call(child))
}

/// `brne_type`. It is not a Rust enum, because C may put any number in it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct CType(pub c_int);

impl CType {
    pub const FLAG: Self = Self(0);
    pub const INTEGER: Self = Self(1);
    pub const REAL: Self = Self(2);
    pub const TEXT: Self = Self(3);
    pub const TEXT_LIST: Self = Self(4);
}

/// A C `bool` that the caller may have left holding any byte.
#[repr(transparent)]
pub(super) struct CBool(u8);

/// `brne_parameter`.
#[repr(C)]
pub(super) struct CParameter {
    pub key: *const c_char,
    pub r#type: CType,
    pub flag: CBool,
    pub integer: i64,
    pub real: f64,
    pub texts: *const *const c_char,
    pub text_count: usize,
}

impl CParameter {
    /// Calls `borrow` with the C form of a parameter.
    pub fn lend(key: &str, value: &Value, borrow: impl FnOnce(&Self)) {
        let (r#type, flag, integer, real, texts) = match value {
            Value::Flag(flag) => (CType::FLAG, u8::from(*flag), 0, 0.0, &[][..]),
            Value::Integer(integer) => (CType::INTEGER, 0, *integer, 0.0, &[][..]),
            Value::Real(real) => (CType::REAL, 0, 0, *real, &[][..]),
            Value::Text(text) => (CType::TEXT, 0, 0, 0.0, std::slice::from_ref(text)),
            Value::TextList(list) => (CType::TEXT_LIST, 0, 0, 0.0, &list[..]),
        };
        let (key, flag) = (c_text(key), CBool(flag));
        let owned: Vec<CString> = texts.iter().map(|text| c_text(text)).collect();
        let pointers: Vec<_> = owned.iter().map(|text| text.as_ptr()).collect();
        let (texts, text_count) = (pointers.as_ptr(), pointers.len());
        borrow(&Self { key: key.as_ptr(), r#type, flag, integer, real, texts, text_count });
    }

    /// # Safety
    /// The pointers that `type` uses are null or valid.
    unsafe fn read(&self) -> Result<Change> {
        // SAFETY: the caller's promise.
        let texts = || unsafe {
            let texts = slice(self.texts, self.text_count)?.iter();
            texts.map(|&it| Ok(text(it)?.into_owned())).collect::<Result<Vec<String>>>()
        };
        let value = match self.r#type {
            CType::FLAG => Some(Value::Flag(self.flag.0 != 0)),
            CType::INTEGER => Some(Value::Integer(self.integer)),
            CType::REAL => Some(Value::Real(self.real)),
            CType::TEXT => texts()?.pop().map(Value::Text),
            CType::TEXT_LIST => Some(Value::TextList(texts()?)),
            _ => None,
        };
        // SAFETY: the caller's promise.
        Ok((unsafe { text(self.key) }?.into_owned(), value))
    }
}

/// # Safety
/// `parameters` is null or points to `count` valid parameters.
pub(super) unsafe fn changes(parameters: *const CParameter, count: usize) -> Result<Vec<Change>> {
    // SAFETY: the caller's promise.
    unsafe { slice(parameters, count)?.iter().map(|parameter| parameter.read()).collect() }
}

/// `brne_costmap`.
#[repr(C)]
pub(super) struct CCostmap {
    pub costs: *const u8,
    pub width: u32,
    pub height: u32,
    pub resolution: f64,
    pub origin_x: f64,
    pub origin_y: f64,
}

impl CCostmap {
    /// # Safety
    /// `costs` is null or points to `width` times `height` costs.
    unsafe fn read(&self) -> Result<Map> {
        let (width, height) = (self.width as usize, self.height as usize);
        let cells = width.checked_mul(height).filter(|&it| it <= MAX_CELLS).ok_or_else(|| {
            let size = format!("the costmap has {width} by {height} cells");
            Code::Failed.because(format!("{size}; the limit is {MAX_CELLS} in all"))
        })?;
        // SAFETY: the caller's promise.
        let costs = unsafe { slice(self.costs, cells) }?;
        let origin = Pose::new(self.origin_x, self.origin_y, 0.0);
        sensed_map(costs, [width, height], self.resolution, origin)
    }
}

/// `brne_cycle`.
#[repr(C)]
pub(super) struct CCycle {
    pub stamp: f64,
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
    pub rate: f64,
    pub robot_radius: f64,
    pub goal_tolerance: f64,
    pub yaw_tolerance: f64,
    pub costmap: CCostmap,
}

impl CCycle {
    /// # Safety
    /// The costmap's `costs` is null or points to as many costs as its size says.
    pub unsafe fn read(&self) -> Result<Cycle> {
        let &Self { stamp, x, y, yaw, rate, robot_radius, goal_tolerance, yaw_tolerance, .. } =
            self;
        Ok(Cycle {
            stamp,
            pose: Pose::new(x, y, yaw),
            settings: Settings { rate, robot_radius, goal_tolerance, yaw_tolerance },
            // SAFETY: the caller's promise.
            costmap: unsafe { self.costmap.read() }?,
        })
    }
}

/// `brne_twist`.
#[repr(C)]
pub(super) struct CTwist {
    pub v: f64,
    pub w: f64,
}
