use brne_files::read_text;

use crate::{assert_says, saved};

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    let clean = "größe: 1\nb: 2\n";
    for (ending, name) in [("\n", "lf"), ("\r\n", "crlf"), ("\r", "cr"), ("\r\r\n", "twice")] {
        let bare = clean.replace('\n', ending);
        let marked = format!("\u{FEFF}{bare}");
        let encodings: [Vec<u8>; 8] = [
            bare.clone().into_bytes(),
            marked.clone().into_bytes(),
            bare.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            bare.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
            marked.chars().flat_map(|letter| u32::from(letter).to_be_bytes()).collect(),
        ];
        for (index, bytes) in encodings.iter().enumerate() {
            let path = saved(&format!("encoding-{name}-{index}"), bytes);
            assert_eq!(read_text(&path, 1024).unwrap(), clean, "{}", path.display());
        }
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let path = saved("large.txt", vec![b'a'; (1 << 20) + 1]);
    assert_says(read_text(&path, 1 << 20).unwrap_err(), &["large.txt", "limit of 1 MiB"]);
    assert!(read_text(&path, (1 << 20) + 1).is_ok());
}

#[test]
fn files_that_are_not_text_say_what_they_are() {
    let error = |name, bytes: &[u8]| read_text(saved(name, bytes), 1024).unwrap_err();
    assert_says(error("book.csv", b"PK\x03\x04rest"), &["book.csv", "workbook"]);
    assert_says(error("packed.csv", b"\x1F\x8B\x08"), &["gzip"]);
    assert_says(error("binary.csv", b"abc\0\0\0def"), &["not a text file"]);
    assert_says(error("cut.csv", b"\xFF\xFEa\0b"), &["half a character"]);
    assert_says(read_text("no/such.txt", 1024).unwrap_err(), &["no/such.txt", "cannot be read"]);
}
