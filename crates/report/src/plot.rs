//! Line plots, which `web/plots.js` draws.

use serde::Serialize;

/// A plot of one or more named series. Values that are not finite are left out.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Plot {
    title: String,
    x_label: String,
    y_label: String,
    logarithmic: bool,
    series: Vec<Series>,
}

#[derive(Clone, Debug, Serialize)]
struct Series {
    name: String,
    points: Vec<[f64; 2]>,
    /// Drawn dashed.
    quoted: bool,
}

impl Plot {
    /// Points joined by lines. Put units in the labels.
    pub fn lines(title: &str, x_label: &str, y_label: &str) -> Self {
        let [title, x_label, y_label] = [title, x_label, y_label].map(str::to_owned);
        Self { title, x_label, y_label, ..Self::default() }
    }

    /// Makes the y axis logarithmic.
    #[must_use]
    pub fn logarithmic(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    /// Adds measured `[x, y]` points.
    #[must_use]
    pub fn series(self, name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(name, points, false)
    }

    /// Adds points that are quoted from elsewhere, drawn so as not to pass for measured ones.
    #[must_use]
    pub fn quoted(self, name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with(name, points, true)
    }

    fn with(
        mut self,
        name: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
        quoted: bool,
    ) -> Self {
        let points = points.into_iter().filter(|[x, y]| x.is_finite() && y.is_finite()).collect();
        self.series.push(Series { name: name.to_owned(), points, quoted });
        self
    }
}
