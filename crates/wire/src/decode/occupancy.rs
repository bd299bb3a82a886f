//! Which values of an `OccupancyGrid` are walls.
//!
//! A mapper sends how likely each cell is to be occupied, and a wall may never reach 100. A Nav2
//! costmap has the same type, but there 100 is a wall and all below is inflation, which allows for the
//! robot's size. The navigator allows for that itself.

use brne_navigator::Cell;

const LETHAL: i8 = 100;
/// What Nav2 puts within the robot's radius of a lethal cell.
const INSCRIBED: i8 = 99;
/// The share of the doubtful cells that inflation must explain. Unknown cells can cut a few off.
const EXPLAINED: f64 = 0.98;

/// The cells of a grid that is `width` wide, in which `threshold` or more is a wall unless the grid
/// is a costmap.
pub(super) fn cells(values: &[u8], width: usize, threshold: usize) -> Vec<Cell> {
    let threshold = i8::try_from(threshold).unwrap_or(LETHAL);
    let least = if (Grid { values, width }).is_inflated(threshold) { LETHAL } else { threshold };
    let cell = |value| if value >= least { Cell::Occupied } else { Cell::from_occupancy(value) };
    values.iter().map(|byte| cell(byte.cast_signed())).collect()
}

struct Grid<'a> {
    values: &'a [u8],
    width: usize,
}

impl Grid<'_> {
    /// Whether the cells from `threshold` to 99 are inflation: lethal cells are wrapped in 99, and
    /// from there the values fall away.
    fn is_inflated(&self, threshold: i8) -> bool {
        let is_doubtful = |value: i8| (threshold..LETHAL).contains(&value);
        let doubtful = self.values.iter().filter(|it| is_doubtful(it.cast_signed())).count();
        if doubtful == 0 || self.width == 0 {
            return false;
        }
        let (mut is_reached, mut slope) = (vec![false; self.values.len()], Vec::new());
        let mut bare = 0;
        for lethal in (0..self.values.len()).filter(|&index| self.at(index) == LETHAL) {
            for next in self.beside(lethal).filter(|&it| (0..LETHAL).contains(&self.at(it))) {
                if std::mem::replace(&mut is_reached[next], true) {
                    continue;
                }
                if self.at(next) == INSCRIBED { slope.push(next) } else { bare += 1 }
            }
        }
        if slope.len() <= bare {
            return false;
        }
        let mut explained = 0;
        while let Some(index) = slope.pop() {
            explained += 1;
            for next in self.beside(index) {
                let is_downhill = is_doubtful(self.at(next)) && self.at(next) <= self.at(index);
                if is_downhill && !std::mem::replace(&mut is_reached[next], true) {
                    slope.push(next);
                }
            }
        }
        f64::from(explained) >= EXPLAINED * doubtful as f64
    }

    fn at(&self, index: usize) -> i8 {
        self.values[index].cast_signed()
    }

    /// The up to four cells that share an edge with `index`.
    fn beside(&self, index: usize) -> impl Iterator<Item = usize> {
        let column = index % self.width;
        let left = (column > 0).then(|| index - 1);
        let right = (column + 1 < self.width).then_some(index + 1);
        let all = [left, right, index.checked_sub(self.width), index.checked_add(self.width)];
        all.into_iter().flatten().filter(|&it| it < self.values.len())
    }
}
