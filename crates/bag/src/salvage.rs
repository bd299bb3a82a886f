//! Takes messages straight from the pages of a damaged SQLite file.
//!
//! SQLite reaches rows through inner pages, which may lie in the part that was lost even when the
//! rows do not. The layout is that of SQLite's "Database File Format", section 1.6.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::error::Failure;
use crate::recording::{Collector, TopicIds};

const TABLE_LEAF: u8 = 0x0d;
const LEAF_HEADER: usize = 8;

struct Pages {
    file: File,
    size: usize,
    /// The size without the bytes that each page reserves for extensions.
    usable: usize,
    /// Whole pages in the file, and how many its header says there are.
    count: u64,
    stated_count: u64,
    /// How many more overflow pages may be read. Each belongs to one row, so this ends any loop.
    overflow_budget: u64,
}

/// One row of the `messages` table.
struct Row<'a> {
    id: i64,
    topic: i64,
    log_time: i64,
    length: u64,
    /// The start of the message, and the page on which the rest begins.
    start: &'a [u8],
    overflow: u32,
}

/// Whether the file has all the pages that it says it has.
pub(crate) fn is_whole(path: &Path) -> Result<bool, Failure> {
    Pages::open(path).map(|pages| pages.count >= pages.stated_count)
}

/// Collects the messages after row `last_row` whose bytes are all there.
pub(crate) fn read(
    path: &Path,
    topics: &TopicIds,
    mut last_row: i64,
    collector: &mut Collector,
) -> Result<(), Failure> {
    let mut pages = Pages::open(path)?;
    let usable = pages.usable;
    // The first page holds the schema.
    for number in 2..=pages.count {
        let page = pages.get(number)?;
        for row in cells(&page).filter_map(|cell| Row::parse(cell, usable)) {
            let Some(&topic) = topics.get(&row.topic).filter(|_| row.id > last_row) else {
                continue;
            };
            if let Some(bytes) = pages.message(&row, collector.wants(topic))? {
                collector.message(topic, row.log_time, &bytes)?;
                last_row = row.id;
            }
        }
    }
    Ok(())
}

impl Pages {
    fn open(path: &Path) -> Result<Self, Failure> {
        let mut file = File::open(path)?;
        let mut header = [0; 32];
        file.read_exact(&mut header)?;
        let size = match unsigned(&header[16..18]) as usize {
            1 => 65_536,
            size if size >= 512 => size,
            _ => return Err(Failure::Damaged("its header is damaged".into())),
        };
        let count = file.metadata()?.len() / size as u64;
        let (usable, stated_count) = (size - usize::from(header[20]), unsigned(&header[28..32]));
        Ok(Self { file, size, usable, count, stated_count, overflow_budget: count })
    }

    /// Pages count from one.
    fn get(&mut self, number: u64) -> io::Result<Vec<u8>> {
        let mut page = vec![0; self.usable];
        self.file.seek(SeekFrom::Start((number - 1) * self.size as u64))?;
        self.file.read_exact(&mut page).map(|()| page)
    }

    /// `None` if part of the message is lost. Its bytes are only gathered if it `is_wanted`.
    fn message(&mut self, row: &Row, is_wanted: bool) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = row.start.to_vec();
        let mut missing = row.length - row.start.len() as u64;
        let mut next = u64::from(row.overflow);
        while missing > 0 {
            if !(2..=self.count).contains(&next) || self.overflow_budget == 0 {
                return Ok(None);
            }
            self.overflow_budget -= 1;
            let page = self.get(next)?;
            let (link, content) = page.split_at(4);
            let content = &content[..missing.min(content.len() as u64) as usize];
            if is_wanted {
                bytes.extend(content);
            }
            missing -= content.len() as u64;
            next = unsigned(link);
        }
        Ok(Some(bytes))
    }
}

/// The page from the start of each of its rows, in their order; nothing for other kinds of page.
fn cells(page: &[u8]) -> impl Iterator<Item = &[u8]> {
    let count = if page[0] == TABLE_LEAF { unsigned(&page[3..5]) as usize } else { 0 };
    let pointers = page[LEAF_HEADER..].chunks_exact(2).take(count);
    pointers.filter_map(|pointer| page.get(unsigned(pointer) as usize..))
}

impl<'a> Row<'a> {
    /// `None` unless the cell has the columns of a message: the row id, two integers and a blob.
    fn parse(mut cell: &'a [u8], usable: usize) -> Option<Self> {
        let total = varint(&mut cell)?;
        let id = varint(&mut cell)?.cast_signed();
        let (mut record, after) = cell.split_at_checked(bytes_on_page(total, usable as u64))?;
        let local = record.len() as u64;
        let overflow = if local < total { unsigned(after.get(..4)?) as u32 } else { 0 };
        let _header_length = varint(&mut record)?;
        let types = [(); 4].map(|()| varint(&mut record));
        let [Some(0), Some(topic_type), Some(time_type), Some(blob_type)] = types else {
            return None;
        };
        let topic = integer(topic_type, &mut record)?;
        let log_time = integer(time_type, &mut record)?;
        let length = blob_type.checked_sub(12).filter(|twice| twice % 2 == 0)? / 2;
        let adds_up = length == total - local + record.len() as u64;
        adds_up.then_some(Self { id, topic, log_time, length, start: record, overflow })
    }
}

/// How much of a row of `total` bytes is kept on its leaf page.
fn bytes_on_page(total: u64, usable: u64) -> usize {
    let (most, least) = (usable - 35, (usable - 12) * 32 / 255 - 23);
    if total <= most {
        return total as usize;
    }
    let filling_last_page = least + (total - least) % (usable - 4);
    (if filling_last_page <= most { filling_last_page } else { least }) as usize
}

fn unsigned(big_endian: &[u8]) -> u64 {
    big_endian.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}

fn integer(serial_type: u64, bytes: &mut &[u8]) -> Option<i64> {
    let width = match serial_type {
        1..=4 => serial_type as usize,
        5 => 6,
        6 => 8,
        8 | 9 => return Some(serial_type as i64 - 8),
        _ => return None,
    };
    let unused_bits = 64 - 8 * width;
    Some((unsigned(bytes.split_off(..width)?) << unused_bits).cast_signed() >> unused_bits)
}
