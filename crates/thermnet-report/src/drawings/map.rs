//! Values over a rectangle, as colours.

use std::ops::Range;

use crate::chart::{Axis, FOOT, Frame, HEAD, LEVELS, Scale, colour_bar, level_colour};
use crate::svg::{Anchor, Area, Canvas, Drawing, Font, Path, Point};

/// Columns or rows past this many are merged, each group showing its highest value.
const MOST_CELLS: usize = 110;
/// Up to this many cells, each tells its own value under the pointer; past it, each colour tells its range.
const MOST_TOOLTIPS: usize = 900;
const MOST_OUTLINES: usize = 60;
/// A body thinner than this, against its length, is drawn thicker than it is.
const THINNEST: f64 = 0.2;

pub struct Map {
    pub x: Axis,
    pub y: Axis,
    pub value: Axis,
    pub x_edges: Vec<f64>,
    pub y_edges: Vec<f64>,
    /// Row after row from the lowest.
    pub values: Vec<Option<f64>>,
    /// The ends of the scale of colours, which several maps may share.
    pub range: [f64; 2],
    /// Named rectangles, by two corners.
    pub outlines: Vec<(String, [Point; 2])>,
    /// Whether both axes are lengths. The hottest point of such a map is marked.
    pub is_body: bool,
    /// For each cell, whether it is over a limit; or empty.
    pub is_over: Vec<bool>,
}

fn groups(edges: &[f64]) -> Vec<Range<usize>> {
    let count = edges.len().saturating_sub(1);
    let size = count.div_ceil(MOST_CELLS).max(1);
    (0..count)
        .step_by(size)
        .map(|first| first..(first + size).min(count))
        .collect()
}

fn span(edges: &[f64]) -> f64 {
    edges
        .last()
        .zip(edges.first())
        .map_or(1.0, |(last, first)| last - first)
}

impl Map {
    fn true_aspect(&self) -> f64 {
        span(&self.y_edges) / span(&self.x_edges)
    }

    /// Whether a body's proportions are not kept.
    pub fn is_stretched(&self) -> bool {
        self.is_body && !(THINNEST..=THINNEST.recip()).contains(&self.true_aspect())
    }

    fn frame(&self, width: f64) -> Frame {
        let aspect = match self.is_body {
            true => self.true_aspect().clamp(THINNEST, THINNEST.recip()),
            false => (340.0 / width).min(0.8),
        };
        let tallest = ((width - 54.0) * aspect).min(if self.is_body { 270.0 } else { 340.0 });
        let y = self
            .y
            .over(self.y_edges.iter().copied(), tallest / 30.0, false);
        let left = Frame::left_margin(&y);
        let across = (width - left - 12.0).min(if self.is_body {
            tallest / aspect
        } else {
            width
        });
        let plot = Area::new(
            [left, HEAD],
            [left + across, HEAD + (across * aspect).min(tallest)],
        );
        let x = self
            .x
            .over(self.x_edges.iter().copied(), across / 48.0, false);
        Frame { x, y, plot }
    }

    fn index(&self, column: usize, row: usize) -> usize {
        row * (self.x_edges.len() - 1) + column
    }

    fn area(&self, frame: &Frame, columns: &Range<usize>, rows: &Range<usize>) -> Area {
        let corner =
            |column: usize, row: usize| frame.pixel([self.x_edges[column], self.y_edges[row]]);
        Area::new(
            corner(columns.start, rows.start),
            corner(columns.end, rows.end),
        )
    }

    fn centre(&self, index: usize) -> Point {
        let columns = self.x_edges.len() - 1;
        let middle = |edges: &[f64], at: usize| edges[at].midpoint(edges[at + 1]);
        [
            middle(&self.x_edges, index % columns),
            middle(&self.y_edges, index / columns),
        ]
    }

    /// One path for each colour, of runs of cells along the rows.
    fn draw_cells(&self, canvas: &mut Canvas, frame: &Frame, scale: &Scale) {
        let mut paths = vec![Path::default(); LEVELS];
        let columns = groups(&self.x_edges);
        for rows in groups(&self.y_edges) {
            let level = |columns: &Range<usize>| {
                let cells = rows
                    .clone()
                    .flat_map(|row| columns.clone().map(move |column| self.index(column, row)));
                let highest = cells
                    .filter_map(|index| *self.values.get(index)?)
                    .reduce(f64::max)?;
                Some(((scale.fraction(highest) * LEVELS as f64) as usize).min(LEVELS - 1))
            };
            let levels: Vec<_> = columns
                .iter()
                .map(|columns| (columns, level(columns)))
                .collect();
            for run in levels.chunk_by(|a, b| a.1 == b.1) {
                if let Some(level) = run[0].1 {
                    paths[level].add_rectangle(self.area(
                        frame,
                        &(run[0].0.start..run[run.len() - 1].0.end),
                        &rows,
                    ));
                }
            }
        }
        for (level, path) in paths
            .iter()
            .enumerate()
            .filter(|(_, path)| !path.data().is_empty())
        {
            let [from, to] =
                [level, level + 1].map(|edge| scale.text(scale.value(edge as f64 / LEVELS as f64)));
            canvas.hover(&format!("{from} to {to}"), |canvas| {
                canvas.fill(level_colour(level), path)
            });
        }
    }

    /// Strokes across the cells that are over a limit.
    fn draw_hatching(&self, canvas: &mut Canvas, frame: &Frame) {
        let mut strokes = Path::default();
        for rows in groups(&self.y_edges) {
            for columns in groups(&self.x_edges) {
                let mut cells = rows
                    .clone()
                    .flat_map(|row| columns.clone().map(move |column| self.index(column, row)));
                if cells.any(|index| self.is_over.get(index) == Some(&true)) {
                    let area = self.area(frame, &columns, &rows);
                    let ([x, y], half) = (
                        area.centre(),
                        (area.width().min(area.height()) * 0.3).min(4.0),
                    );
                    strokes.add('M', &[[x - half, y - half], [x + half, y + half]]);
                    strokes.add('M', &[[x - half, y + half], [x + half, y - half]]);
                }
            }
        }
        canvas.path("cross", &strokes);
    }

    fn draw_tooltips(&self, canvas: &mut Canvas, frame: &Frame, scale: &Scale) {
        let columns = self.x_edges.len() - 1;
        for (index, value) in self.values.iter().enumerate() {
            let ([x, y], column, row) = (self.centre(index), index % columns, index / columns);
            let value = value.map_or("no value".to_owned(), |value| scale.reading(value));
            let tooltip = format!("{}\n{}\n{value}", frame.x.reading(x), frame.y.reading(y));
            canvas.hover(&tooltip, |canvas| {
                canvas.rectangle(
                    "target",
                    self.area(frame, &(column..column + 1), &(row..row + 1)),
                )
            });
        }
    }

    fn draw_labels(&self, canvas: &mut Canvas, frame: &Frame, scale: &Scale) {
        let outlines = self.outlines.iter().take(MOST_OUTLINES);
        let areas: Vec<_> = outlines
            .map(|(name, [from, to])| (name, Area::new(frame.pixel(*from), frame.pixel(*to))))
            .collect();
        areas
            .iter()
            .for_each(|&(_, area)| canvas.rectangle("outline", area));
        let values = self
            .values
            .iter()
            .enumerate()
            .filter_map(|(index, value)| Some((index, (*value)?)));
        if let Some((index, hottest)) = values
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|_| self.is_body)
        {
            let [x, y] = frame.pixel(self.centre(index));
            canvas.dot("ring point", [x, y], 3.5);
            let sides = |y| {
                [
                    ([x, y], Anchor::Middle),
                    ([x + 5.0, y], Anchor::Start),
                    ([x - 5.0, y], Anchor::End),
                ]
            };
            let places = [y + 15.0, y - 15.0].into_iter().flat_map(sides);
            canvas.text_where_free(Font::Bold, frame.plot, places, &scale.text(hottest));
        }
        for (name, area) in areas {
            let rows = [area.top - 10.0, area.bottom + 10.0, area.top + 10.0];
            let places = rows.map(|y| ([area.centre()[0], y], Anchor::Middle));
            canvas.text_where_free(
                Font::Plain,
                frame.plot,
                places,
                &Font::Plain.fit(name, 120.0),
            );
        }
    }
}

impl Drawing for Map {
    fn draw(&self, width: f64) -> Canvas {
        let frame = self.frame(width);
        let key = (width - 28.0).min(380.0);
        let scale = self.value.over(self.range, key / 52.0, false);
        let mut canvas = Canvas::new(width, frame.plot.bottom + FOOT);
        frame.draw_axes(&mut canvas);
        self.draw_cells(&mut canvas, &frame, &scale);
        self.draw_hatching(&mut canvas, &frame);
        self.draw_labels(&mut canvas, &frame, &scale);
        if (1..=MOST_TOOLTIPS).contains(&self.values.len()) {
            self.draw_tooltips(&mut canvas, &frame, &scale);
        }
        let left = (frame.plot.centre()[0] - key / 2.0).clamp(0.0, width - key);
        canvas.paste(colour_bar(&scale, key), [left, canvas.height + 6.0]);
        canvas
    }
}
