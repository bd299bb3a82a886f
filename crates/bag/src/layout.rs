//! Which files make up a bag, and in what order.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::limits::MAX_FILES;

const METADATA: &str = "metadata.yaml";
const MAX_METADATA: u64 = 16 << 20;

#[derive(Debug)]
pub(crate) struct StorageFile {
    pub path: PathBuf,
    pub size: u64,
}

pub(crate) fn find(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<StorageFile>, Error> {
    let found = fs::metadata(path).map_err(|error| Error::new(path, error))?;
    if found.is_dir() {
        in_folder(path, warnings)
    } else if !found.is_file() {
        Err(Error::new(path, "not a file or a folder"))
    } else if path.ends_with(METADATA) {
        let folder = path.parent().filter(|folder| *folder != "");
        in_folder(folder.unwrap_or(".".as_ref()), warnings)
    } else {
        Ok(vec![StorageFile { path: path.to_owned(), size: found.len() }])
    }
}

fn in_folder(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<StorageFile>, Error> {
    let mut files = storage_files(folder)?;
    let listed = listed_names(&folder.join(METADATA));
    let is_complete = files.keys().all(|name| listed.contains_key(name));
    let mut warn = |what: String| warnings.push(format!("{}: {what}", folder.display()));
    if let Some(names) = some_of(listed.keys().filter(|name| !files.contains_key(*name))) {
        warn(format!("{METADATA} lists files that are not there: {names}"));
    }
    match some_of(files.keys().filter(|name| !listed.contains_key(*name))) {
        Some(_) if listed.is_empty() => {
            warn(format!("no usable {METADATA}; reading the files alone"))
        }
        Some(names) => warn(format!("also reading files that {METADATA} does not list: {names}")),
        None => {}
    }
    let mut names: Vec<String> = files.keys().cloned().collect();
    if is_complete {
        names.sort_by_key(|name| listed[name]);
    } else {
        names.sort_by(|a, b| split_order(a).cmp(&split_order(b)));
    }
    Ok(names.iter().filter_map(|name| files.remove(name)).collect())
}

/// The folder's storage files, by their uncompressed names.
fn storage_files(folder: &Path) -> Result<BTreeMap<String, StorageFile>, Error> {
    let mut files = BTreeMap::<String, StorageFile>::new();
    let mut inner_bags = BTreeSet::new();
    for entry in fs::read_dir(folder).map_err(|error| Error::new(folder, error))? {
        let entry = entry.map_err(|error| Error::new(folder, error))?;
        let (path, full_name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        let size = fs::metadata(&path).ok().filter(|found| found.is_file()).map(|it| it.len());
        match storage_name(&full_name).zip(size) {
            // Playing a compressed bag leaves an unpacked copy beside each file, and a recorder that
            // died while compressing leaves half a packed one. The larger of the two is read.
            Some((name, size)) if files.get(name).is_none_or(|twin| twin.size < size) => {
                files.insert(name.to_owned(), StorageFile { path, size });
            }
            None if path.join(METADATA).is_file() => drop(inner_bags.insert(full_name)),
            _ => {}
        }
        if files.len() > MAX_FILES {
            return Err(Error::new(folder, format!("more than {MAX_FILES} storage files")));
        }
    }
    if files.is_empty() {
        let hint = some_of(inner_bags.iter()).map(|bags| format!("; name a bag in it: {bags}"));
        let cause = format!("holds no .mcap or .db3 file{}", hint.unwrap_or_default());
        return Err(Error::new(folder, cause));
    }
    Ok(files)
}

/// The name without its compression suffix, if it is that of a storage file. Names that start with
/// `._` are what macOS leaves beside files that it has copied.
fn storage_name(name: &str) -> Option<&str> {
    let plain = name.strip_suffix(".zstd").or(name.strip_suffix(".zst")).unwrap_or(name);
    let (_, extension) = plain.rsplit_once('.')?;
    let is_storage = ["mcap", "db3"].iter().any(|known| known.eq_ignore_ascii_case(extension));
    (is_storage && !name.starts_with("._")).then_some(plain)
}

/// The storage files that the metadata mentions, each with its rank. Nothing else in it is needed,
/// so it is searched as text, which serves every version and a file that was only half written.
fn listed_names(metadata: &Path) -> BTreeMap<String, usize> {
    let mut bytes = Vec::new();
    if metadata.is_file() {
        // Unreadable metadata is as good as none, which the caller warns of.
        let _ = File::open(metadata).and_then(|it| it.take(MAX_METADATA).read_to_end(&mut bytes));
    }
    // Without its zero bytes, UTF-16 reads as ASCII.
    bytes.retain(|&byte| byte != 0);
    let text = String::from_utf8_lossy(&bytes);
    let mut names = BTreeMap::new();
    for piece in text.split(['\n', '\r', '[', ']', ',', ':', '/', '\\', '"', '\'']) {
        if let Some(name) = storage_name(piece.trim().trim_start_matches("- ").trim_start()) {
            let rank = names.len();
            names.entry(name.to_owned()).or_insert(rank);
        }
    }
    names
}

/// Puts `walk_2.db3` before `walk_10.db3`.
fn split_order(name: &str) -> (&str, u64) {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let prefix = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (prefix, stem[prefix.len()..].parse().unwrap_or(0))
}

/// The first few names, for a sentence; `None` if there are none.
fn some_of<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    const SHOWN: usize = 5;
    let mut names: Vec<&str> = names.take(SHOWN + 1).map(String::as_str).collect();
    if let Some(one_too_many) = names.get_mut(SHOWN) {
        *one_too_many = "...";
    }
    (!names.is_empty()).then(|| names.join(", "))
}
