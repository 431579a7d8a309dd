//! A plot's axes, grid and keys.

use super::Scale;
use crate::svg::{Anchor, Area, Canvas, Colour, Font, Path, Point};

/// Above the plot, for the title of the vertical axis.
pub const HEAD: f64 = 26.0;
/// Under the plot, for ticks and a title.
pub const FOOT: f64 = 42.0;
/// Steps in a scale of colours.
pub const LEVELS: usize = 40;

pub struct Frame {
    pub x: Scale,
    pub y: Scale,
    pub plot: Area,
}

impl Frame {
    /// The same for most charts, so that those above one another line up.
    pub fn left_margin(y: &Scale) -> f64 {
        (Font::Muted.widest(y.ticks.labels()) + 10.0).max(42.0)
    }

    fn across(&self, fraction: f64) -> f64 {
        self.plot.left + fraction.clamp(-100.0, 100.0) * self.plot.width()
    }

    fn up(&self, fraction: f64) -> f64 {
        self.plot.bottom - fraction.clamp(-100.0, 100.0) * self.plot.height()
    }

    pub fn column(&self, x: f64) -> f64 {
        self.across(self.x.fraction(x))
    }

    pub fn row(&self, y: f64) -> f64 {
        self.up(self.y.fraction(y))
    }

    pub fn pixel(&self, [x, y]: Point) -> Point {
        [self.column(x), self.row(y)]
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let Area {
            left,
            top,
            right,
            bottom,
        } = self.plot;
        let mut grid = Path::default();
        let values = |scale: &Scale| -> Vec<f64> {
            let ticks = &scale.ticks;
            let all = ticks.major.iter().map(|tick| &tick.0).chain(&ticks.minor);
            all.map(|&value| ticks.fraction(value)).collect()
        };
        for x in values(&self.x)
            .into_iter()
            .map(|fraction| self.across(fraction))
        {
            grid.add('M', &[[x, top], [x, bottom]]);
        }
        for y in values(&self.y)
            .into_iter()
            .map(|fraction| self.up(fraction))
        {
            grid.add('M', &[[left, y], [right, y]]);
        }
        canvas.path("grid", &grid);
    }

    pub fn draw_axes(&self, canvas: &mut Canvas) {
        let Area {
            left, top, bottom, ..
        } = self.plot;
        let mut lines = Path::through([[left, top], [left, bottom]]);
        for (value, label) in &self.y.ticks.major {
            let y = self.up(self.y.ticks.fraction(*value));
            lines.add('M', &[[left - 4.0, y], [left, y]]);
            if canvas.is_free(Font::Muted.area([left - 7.0, y], Anchor::End, label)) {
                canvas.text(Font::Muted, [left - 7.0, y], Anchor::End, label);
            }
        }
        canvas.path("axis", &lines);
        let start = (left - Self::left_margin(&self.y)).max(0.0);
        let title = Font::Plain.fit(&self.y.title(), canvas.width - start);
        canvas.text(
            Font::Plain,
            [start, top - HEAD + 8.0],
            Anchor::Start,
            &title,
        );
        draw_bottom_axis(canvas, &self.x, self.plot);
    }
}

/// The ticks and title of a scale, in the [`FOOT`] under an area.
pub fn draw_bottom_axis(canvas: &mut Canvas, scale: &Scale, area: Area) {
    let Area {
        left,
        right,
        bottom,
        ..
    } = area;
    let mut lines = Path::through([[left, bottom], [right, bottom]]);
    let inside = |x: f64, text: &str, width: f64| {
        let half = Font::Plain.width(text) / 2.0;
        x.min(width - half).max(half)
    };
    for (value, label) in &scale.ticks.major {
        let x = left + scale.ticks.fraction(*value) * area.width();
        lines.add('M', &[[x, bottom], [x, bottom + 4.0]]);
        let at = [inside(x, label, canvas.width), bottom + 15.0];
        if canvas.is_free(Font::Muted.area(at, Anchor::Middle, label).grown(0.9)) {
            canvas.text(Font::Muted, at, Anchor::Middle, label);
        }
    }
    canvas.path("axis", &lines);
    let title = Font::Plain.fit(&scale.title(), canvas.width);
    let at = [
        inside(area.centre()[0], &title, canvas.width),
        bottom + 33.0,
    ];
    canvas.text(Font::Plain, at, Anchor::Middle, &title);
}

/// The colour of one of the [`LEVELS`].
pub fn level_colour(level: usize) -> Colour {
    Colour::heat((level as f64 + 0.5) / LEVELS as f64)
}

/// A bar of colours with its ticks.
pub fn colour_bar(scale: &Scale, width: f64) -> Canvas {
    let bar = Area::new([14.0, 0.0], [width - 14.0, 10.0]);
    let mut canvas = Canvas::new(width, bar.bottom + FOOT);
    let edge = |level: usize| bar.left + bar.width() * level as f64 / LEVELS as f64;
    for level in 0..LEVELS {
        let area = Area::new(
            [edge(level), bar.top],
            [edge(level + 2).min(bar.right), bar.bottom],
        );
        canvas.rounded("cells", area, 0.0, Some(level_colour(level)));
    }
    draw_bottom_axis(&mut canvas, scale, bar);
    canvas
}

/// Names, each after a stroke of its class, in as many rows as they need.
pub fn legend(entries: &[(String, String)], width: f64) -> Canvas {
    const ROW: f64 = 19.0;
    let mut canvas = Canvas::new(width, 0.0);
    let mut x = f64::INFINITY;
    for (class, name) in entries {
        let name = Font::Plain.fit(name, width - 30.0);
        let length = 28.0 + Font::Plain.width(&name);
        if x + length > width {
            (x, canvas.height) = (0.0, canvas.height + ROW);
        }
        let y = canvas.height - ROW / 2.0;
        let half = if class.contains("dots") || class.contains("specks") {
            0.0
        } else {
            10.0
        };
        let class = class.replace("specks", "dots");
        canvas.line(&class, [x + 12.0 - half, y], [x + 12.0 + half, y]);
        canvas.text(Font::Plain, [x + 28.0, y], Anchor::Start, &name);
        x += length + 16.0;
    }
    canvas
}
