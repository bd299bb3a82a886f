//! Walks an MCAP file from front to back, so that no index or footer is needed.
//!
//! The `mcap` crate parses the records. The walk is ours so that an unwanted image is never held in
//! memory, no memory is reserved for a stated length before its bytes have come, and reading goes
//! on after a damaged chunk.

use std::collections::HashMap;
use std::io::{self, Read, Take};

use mcap::records::{Record, op};

use crate::error::Failure;
use crate::recording::Collector;

/// Bytes in a schema or channel record.
const MAX_DEFINITION: u64 = 16 << 20;
/// Bytes that one chunk may unpack to.
const MAX_CHUNK: u64 = 4 << 30;
const MAX_COMPRESSION_NAME: u64 = 64;

type Body<'a> = Take<&'a mut dyn Read>;

pub(crate) fn read(mut input: impl Read, collector: &mut Collector) -> Result<(), Failure> {
    input.read_exact(&mut [0; mcap::MAGIC.len()])?;
    let mut walk = Walk {
        collector,
        schemas: HashMap::new(),
        channels: HashMap::new(),
        buffer: Vec::new(),
        damage: None,
    };
    loop {
        let (opcode, mut body) = next_record(&mut input)?.ok_or_else(Failure::cut_off)?;
        match opcode {
            op::FOOTER => return walk.damage.map_or(Ok(()), |cause| Err(Failure::Damaged(cause))),
            op::CHUNK => match walk.chunk(&mut body) {
                Err(Failure::Damaged(cause)) => walk.note(format!("a chunk is damaged ({cause})")),
                other => other?,
            },
            _ => walk.record(opcode, &mut body)?,
        }
        skip(&mut body)?;
    }
}

struct Walk<'a, 'b> {
    collector: &'a mut Collector<'b>,
    /// Type names by schema id, and the collector's topics by channel id.
    schemas: HashMap<u16, String>,
    channels: HashMap<u16, usize>,
    buffer: Vec<u8>,
    /// The first fault that reading went on after.
    damage: Option<String>,
}

impl Walk<'_, '_> {
    fn note(&mut self, damage: String) {
        self.damage.get_or_insert(damage);
    }

    fn chunk(&mut self, body: &mut Body) -> Result<(), Failure> {
        let _times: [u8; 16] = bytes(body)?;
        let size = u64::from_le_bytes(bytes(body)?);
        let checksum = u32::from_le_bytes(bytes(body)?);
        let name_length = u64::from(u32::from_le_bytes(bytes(body)?));
        load(&mut body.take(name_length.min(MAX_COMPRESSION_NAME)), &mut self.buffer)?;
        let stored_size = u64::from_le_bytes(bytes(body)?);
        let stored = body.take(stored_size);
        let unpacked: Box<dyn Read> = match self.buffer.as_slice() {
            b"" => Box::new(stored),
            b"zstd" => Box::new(zstd::Decoder::new(stored)?),
            b"lz4" => Box::new(lz4::Decoder::new(stored)?),
            other => {
                let name = String::from_utf8_lossy(other);
                return Err(Failure::Damaged(format!("unknown compression {name:?}")));
            }
        };
        let hasher = (checksum != 0).then(crc32fast::Hasher::new);
        let mut records = Hashed { input: unpacked.take(size.min(MAX_CHUNK)), hasher };
        while let Some((opcode, mut body)) = next_record(&mut records)? {
            self.record(opcode, &mut body)?;
            skip(&mut body)?;
        }
        if records.input.limit() > 0 || size > MAX_CHUNK {
            return Err(Failure::Damaged(format!("it does not unpack to its stated {size} bytes")));
        }
        if records.hasher.is_some_and(|hasher| hasher.finalize() != checksum) {
            return Err(Failure::Damaged("its checksum is wrong".into()));
        }
        Ok(())
    }

    fn record(&mut self, opcode: u8, body: &mut Body) -> Result<(), Failure> {
        match opcode {
            op::MESSAGE => self.message(body),
            op::SCHEMA | op::CHANNEL => self.definition(opcode, body),
            _ => Ok(()),
        }
    }

    fn definition(&mut self, opcode: u8, body: &mut Body) -> Result<(), Failure> {
        if body.limit() > MAX_DEFINITION {
            let (length, limit) = (body.limit(), MAX_DEFINITION >> 20);
            let cause = format!("a definition claims {length} bytes; the limit is {limit} MiB");
            return Err(Failure::Damaged(cause));
        }
        load(body, &mut self.buffer)?;
        match mcap::parse_record(opcode, &self.buffer) {
            Ok(Record::Schema { header, .. }) => drop(self.schemas.insert(header.id, header.name)),
            Ok(Record::Channel(channel)) => {
                let type_name = self.schemas.get(&channel.schema_id).cloned().unwrap_or_default();
                let topic =
                    self.collector.topic(channel.topic, type_name, channel.message_encoding)?;
                self.channels.insert(channel.id, topic);
            }
            _ => self.note("the definition of a topic is damaged".into()),
        }
        Ok(())
    }

    fn message(&mut self, body: &mut Body) -> Result<(), Failure> {
        let channel = u16::from_le_bytes(bytes(body)?);
        let _sequence: [u8; 4] = bytes(body)?;
        let log_time = i64::from_le_bytes(bytes(body)?);
        let _publish_time: [u8; 8] = bytes(body)?;
        let Some(&topic) = self.channels.get(&channel) else {
            self.note(format!("it has messages on channel {channel}, which it does not define"));
            return Ok(());
        };
        if self.collector.wants(topic) {
            self.collector.admit(topic, body.limit())?;
            load(body, &mut self.buffer)?;
        } else {
            skip(body)?;
        }
        self.collector.message(topic, log_time, &self.buffer)
    }
}

/// `None` at the end of the input.
fn next_record(input: &mut dyn Read) -> Result<Option<(u8, Body<'_>)>, Failure> {
    let mut opcode = [0];
    if input.read(&mut opcode)? == 0 {
        return Ok(None);
    }
    // No record has this opcode: it is disk space that was claimed and never written.
    if opcode == [0] {
        return Err(Failure::cut_off());
    }
    let length = u64::from_le_bytes(bytes(input)?);
    Ok(Some((opcode[0], Read::take(input, length))))
}

fn bytes<const N: usize>(input: &mut (impl Read + ?Sized)) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn load(body: &mut Take<impl Read>, buffer: &mut Vec<u8>) -> Result<(), Failure> {
    buffer.clear();
    body.read_to_end(buffer)?;
    if body.limit() == 0 { Ok(()) } else { Err(Failure::cut_off()) }
}

fn skip(body: &mut Body) -> Result<(), Failure> {
    if body.limit() > 0 {
        io::copy(body, &mut io::sink())?;
    }
    if body.limit() == 0 { Ok(()) } else { Err(Failure::cut_off()) }
}

struct Hashed<R> {
    input: R,
    hasher: Option<crc32fast::Hasher>,
}

impl<R: Read> Read for Hashed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        if let Some(hasher) = &mut self.hasher {
            hasher.update(&buffer[..count]);
        }
        Ok(count)
    }
}
