//! The structures of `brne.h`, and their conversion to Rust's.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char, c_int, c_void};

use brne_navigator::Pose;
use brne_navigator::params::Value;

use crate::cycle::{Cycle, MAX_CELLS, Settings, sensed_map};
use crate::failure::{Code, Failure, Result};
use crate::host::{Host, Output, Transform};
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
    unsafe extern "C" fn(Context, *const c_char, *const c_char, f64, &mut Transform) -> bool;
type HasSubscribers = unsafe extern "C" fn(Context, Output) -> bool;
type Publish = unsafe extern "C" fn(Context, Output, *const u8, usize);
type Warn = unsafe extern "C" fn(Context, *const c_char);

/// `brne_host`.
#[repr(C)]
pub(super) struct CHost {
    context: Context,
    now: Option<Now>,
    lookup: Option<Lookup>,
    has_subscribers: Option<HasSubscribers>,
    publish: Option<Publish>,
    warn: Option<Warn>,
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

/// `brne_type`. It comes from C, which may put any number in an enum.
mod kind {
    use std::ffi::c_int;

    pub const FLAG: c_int = 0;
    pub const INTEGER: c_int = 1;
    pub const REAL: c_int = 2;
    pub const TEXT: c_int = 3;
    pub const TEXT_LIST: c_int = 4;
}

/// `brne_parameter`.
#[repr(C)]
pub(super) struct CParameter {
    key: *const c_char,
    kind: c_int,
    flag: u8,
    integer: i64,
    real: f64,
    texts: *const *const c_char,
    text_count: usize,
}

impl CParameter {
    /// Calls `borrow` with the C form of a parameter.
    pub fn lend(key: &str, value: &Value, borrow: impl FnOnce(&Self)) {
        let (kind, flag, integer, real, texts) = match value {
            Value::Flag(flag) => (kind::FLAG, u8::from(*flag), 0, 0.0, &[][..]),
            Value::Integer(integer) => (kind::INTEGER, 0, *integer, 0.0, &[][..]),
            Value::Real(real) => (kind::REAL, 0, 0, *real, &[][..]),
            Value::Text(text) => (kind::TEXT, 0, 0, 0.0, std::slice::from_ref(text)),
            Value::TextList(list) => (kind::TEXT_LIST, 0, 0, 0.0, &list[..]),
        };
        let key = c_text(key);
        let owned: Vec<CString> = texts.iter().map(|text| c_text(text)).collect();
        let pointers: Vec<_> = owned.iter().map(|text| text.as_ptr()).collect();
        let (texts, text_count) = (pointers.as_ptr(), pointers.len());
        borrow(&Self { key: key.as_ptr(), kind, flag, integer, real, texts, text_count });
    }

    /// # Safety
    /// The pointers that `kind` uses are null or valid.
    unsafe fn read(&self) -> Result<Change> {
        // SAFETY: the caller's promise.
        let texts = || unsafe {
            let texts = slice(self.texts, self.text_count)?.iter();
            texts.map(|&it| Ok(text(it)?.into_owned())).collect::<Result<Vec<String>>>()
        };
        let value = match self.kind {
            kind::FLAG => Some(Value::Flag(self.flag != 0)),
            kind::INTEGER => Some(Value::Integer(self.integer)),
            kind::REAL => Some(Value::Real(self.real)),
            kind::TEXT => texts()?.pop().map(Value::Text),
            kind::TEXT_LIST => Some(Value::TextList(texts()?)),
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

/// `brne_cycle`, with its `brne_costmap` laid out in place.
#[repr(C)]
pub(super) struct CCycle {
    stamp: f64,
    pose: [f64; 3],
    rate: f64,
    robot_radius: f64,
    goal_tolerance: f64,
    yaw_tolerance: f64,
    costs: *const u8,
    size: [u32; 2],
    resolution: f64,
    origin: [f64; 2],
}

impl CCycle {
    /// # Safety
    /// `costs` is null or points to as many costs as `size` says.
    pub unsafe fn read(&self) -> Result<Cycle> {
        let &Self { stamp, pose: [x, y, yaw], rate, robot_radius, origin, .. } = self;
        let [width, height] = self.size.map(|cells| cells as usize);
        let cells = width.checked_mul(height).filter(|&it| it <= MAX_CELLS).ok_or_else(|| {
            let size = format!("the costmap has {width} by {height} cells");
            Code::Failed.because(format!("{size}; the limit is {MAX_CELLS} in all"))
        })?;
        // SAFETY: the caller's promise.
        let costs = unsafe { slice(self.costs, cells) }?;
        let origin = Pose::new(origin[0], origin[1], 0.0);
        let (goal_tolerance, yaw_tolerance) = (self.goal_tolerance, self.yaw_tolerance);
        Ok(Cycle {
            stamp,
            pose: Pose::new(x, y, yaw),
            settings: Settings { rate, robot_radius, goal_tolerance, yaw_tolerance },
            costmap: sensed_map(costs, [width, height], self.resolution, origin)?,
        })
    }
}
