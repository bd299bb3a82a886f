//! Maps in Nav2's format, classified cell for cell as the map server of Jazzy and later does.

use std::io::Cursor;
use std::path::Path;

use brne_navigator::{Cell, Map, Pose};
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageFormat, ImageReader};

use crate::error::excerpt;
use crate::text::read_bytes;
use crate::yaml::{Content, Document, Node};
use crate::{Error, Result, beside};

const MAX_IMAGE_BYTES: u64 = 512 << 20;
const MAX_PIXELS: u64 = 100_000_000;
/// The grey in which map savers draw unknown space.
const UNKNOWN_GREY: u8 = 205;

/// Reads a map's YAML file and the image that it names: PGM, PNG, BMP or JPEG.
///
/// The warnings are about maps that load in a way their author is unlikely to have meant.
pub fn read(path: impl AsRef<Path>) -> Result<(Map, Vec<String>)> {
    let path = path.as_ref();
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if ["pgm", "png", "bmp", "jpg", "jpeg"].iter().any(|image| extension == *image) {
        return Err(Error::new(path, "is an image; give the map's YAML file, which names it"));
    }
    let keys = Keys { path, document: Document::read(path)? };
    let (resolution, origin) = (keys.number("resolution")?, keys.origin()?);
    let rules = Rules {
        mode: keys.mode()?,
        negate: keys.negate()?,
        free: keys.number("free_thresh")? as f32,
        occupied: keys.number("occupied_thresh")? as f32,
    };
    let image = keys.image()?;

    let (cells, greys) = classify(&image, &rules);
    let (width, height) = (image.width() as usize, image.height() as usize);
    let map = Map::new(width, height, resolution, origin, cells)
        .map_err(|error| Error::new(path, error.to_string()))?;
    let warnings = warnings(&rules, origin, greys);
    Ok((map, warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect()))
}

/// Whether a YAML file is meant as a map, however well it is written.
pub fn is_map(path: &Path) -> bool {
    let has = |document: &Document, key| document.root.entries().iter().any(|(it, _)| it == key);
    Document::read(path).is_ok_and(|it| has(&it, "image") && has(&it, "resolution"))
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

/// Thresholds are single precision, as in Nav2, so that a grey on a threshold falls the same way.
struct Rules {
    mode: Mode,
    negate: bool,
    free: f32,
    occupied: f32,
}

impl Rules {
    /// The `OccupancyGrid` value of an opaque pixel.
    fn occupancy(&self, grey: u8) -> i8 {
        let brightness = f32::from(grey) / 255.0;
        let chance = if self.negate { brightness } else { 1.0 - brightness };
        match self.mode {
            Mode::Raw if grey <= 100 => grey as i8,
            Mode::Raw => -1,
            _ if chance <= self.free => 0,
            _ if chance >= self.occupied => 100,
            Mode::Trinary => -1,
            Mode::Scale => {
                ((chance - self.free) / (self.occupied - self.free) * 100.0).round() as i8
            }
        }
    }
}

/// The cells from the bottom row up, and how many of them are drawn in the grey of unknown space.
fn classify(image: &DynamicImage, rules: &Rules) -> (Vec<Cell>, usize) {
    let by_grey: [Cell; 256] =
        std::array::from_fn(|grey| Cell::from_occupancy(rules.occupancy(grey as u8)));
    let mut cells = Vec::with_capacity(image.width() as usize * image.height() as usize);
    let mut greys = 0;
    for y in (0..image.height()).rev() {
        for x in 0..image.width() {
            let [red, green, blue, alpha] = image.get_pixel(x, y).0.map(u32::from);
            // Rec. 601 luma in ten bits, as the map server's image library computes it.
            let grey = ((306 * red + 601 * green + 117 * blue) >> 10) as u8;
            if alpha < 255 && rules.mode != Mode::Raw {
                cells.push(Cell::Unknown);
            } else {
                cells.push(by_grey[usize::from(grey)]);
                greys += usize::from(grey == UNKNOWN_GREY);
            }
        }
    }
    (cells, greys)
}

fn warnings(rules: &Rules, origin: Pose, greys: usize) -> Vec<String> {
    let Rules { mode, free, occupied, .. } = *rules;
    let mut warnings = Vec::new();
    if mode != Mode::Raw && !(0.0 <= free && free <= occupied && occupied <= 1.0) {
        warnings.push(format!(
            "free_thresh is {free} and occupied_thresh is {occupied}; \
             they should lie in that order between 0 and 1, or walls may load as free"
        ));
    } else if mode == Mode::Trinary && greys > 0 && rules.occupancy(UNKNOWN_GREY) == 0 {
        warnings.push(format!(
            "{greys} cells in grey {UNKNOWN_GREY}, which marks unknown space, load as free, \
             as in Nav2, because free_thresh is {free}; 0.196 keeps them unknown"
        ));
    }
    if origin.yaw != 0.0 {
        let yaw = origin.yaw;
        warnings.push(format!("the origin's yaw of {yaw} is applied; Nav2's costmaps ignore it"));
    }
    warnings
}

/// The keys of a map's YAML file. Others are ignored, as in Nav2.
struct Keys<'a> {
    path: &'a Path,
    document: Document,
}

impl Keys<'_> {
    fn optional(&self, key: &str) -> Result<Option<&Node>> {
        let mut found = self.document.root.entries().iter().filter(|(name, _)| name == key);
        match (found.next(), found.next()) {
            (_, Some((_, again))) => Err(self.document.error(again, format!("{key} is repeated"))),
            (first, None) => Ok(first.map(|(_, node)| node)),
        }
    }

    fn get<T>(&self, key: &str, wanted: &str, convert: fn(&Node) -> Option<T>) -> Result<T> {
        let Some(node) = self.optional(key)? else {
            let keys = "image, resolution, origin, negate, free_thresh and occupied_thresh";
            return Err(Error::new(self.path, format!("has no `{key}`; a map needs {keys}")));
        };
        convert(node).ok_or_else(|| {
            self.document.error(node, format!("{key} is {node}; it must be {wanted}"))
        })
    }

    fn number(&self, key: &str) -> Result<f64> {
        self.get(key, "a number such as 0.05", number)
    }

    fn origin(&self) -> Result<Pose> {
        self.get("origin", "three numbers, [x, y, yaw]", |node| {
            let Content::List(items) = &node.content else { return None };
            let [x, y, yaw] = items.as_slice() else { return None };
            Some(Pose::new(number(x)?, number(y)?, number(yaw)?))
        })
    }

    fn negate(&self) -> Result<bool> {
        self.get("negate", "0 or 1", |node| node.boolean().or_else(|| Some(number(node)? != 0.0)))
    }

    fn mode(&self) -> Result<Mode> {
        if self.optional("mode")?.is_none() {
            return Ok(Mode::Trinary);
        }
        self.get("mode", "trinary, scale or raw", |node| {
            match node.text()?.to_ascii_lowercase().as_str() {
                "trinary" => Some(Mode::Trinary),
                "scale" => Some(Mode::Scale),
                "raw" => Some(Mode::Raw),
                _ => None,
            }
        })
    }

    fn image(&self) -> Result<DynamicImage> {
        let name = self.get("image", "a file's name", |node| {
            node.text().filter(|name| (1..4096).contains(&name.len())).map(str::to_owned)
        })?;
        let line = self.optional("image")?.and_then(|node| self.document.line(node));
        read_image(&beside(self.path, &name))
            .map_err(|error| Error::new(self.path, format!("image {error}")).at_line(line))
    }
}

/// Nav2 takes a number in quotes too.
fn number(node: &Node) -> Option<f64> {
    node.number().or_else(|| node.text()?.trim().parse().ok()).filter(|value| value.is_finite())
}

fn read_image(path: &Path) -> Result<DynamicImage> {
    let bytes = read_bytes(path, MAX_IMAGE_BYTES)?;
    let damaged = |error: image::ImageError| {
        Error::new(path, format!("cannot be decoded: {}", excerpt(&error.to_string())))
    };
    let format = image::guess_format(&bytes).ok().filter(ImageFormat::reading_enabled);
    let format = format.ok_or_else(|| Error::new(path, "is not a PGM, PNG, BMP or JPEG image"))?;
    let decoder =
        ImageReader::with_format(Cursor::new(&bytes), format).into_decoder().map_err(damaged)?;

    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    let size = format!("claims {width} by {height} pixels");
    if pixels > MAX_PIXELS {
        return Err(Error::new(path, format!("{size}; the limit is {MAX_PIXELS} in all")));
    }
    // A pixel takes at least one bit, which a compressed format may shrink by deflate's best ratio.
    let most_pixels_per_byte = if format == ImageFormat::Pnm { 8 } else { 8 * 1032 };
    if pixels > bytes.len() as u64 * most_pixels_per_byte {
        return Err(Error::new(path, format!("{size} but is cut short at {} bytes", bytes.len())));
    }
    DynamicImage::from_decoder(decoder).map_err(damaged)
}
