//! A figure as data, and its drawing as SVG.

use crate::failure::{Failure, Outcome};
use crate::format::escape::{shortened, visible};
use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::{error::Error, ops::Range};

const SIZE: (u32, u32) = (800, 520);
const SQUARE: (u32, u32) = (640, 640);
const FONT: &str = "sans-serif";
/// The characters of a subtitle that fit across the figure.
const SUBTITLE: usize = 84;
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub type Point = (f64, f64);
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), Box<dyn Error>>;

pub struct Figure {
    pub title: String,
    pub axes: [String; 2],
    pub layers: Vec<Layer>,
    /// Both axes have one scale, around 0: the complex plane.
    pub plane: bool,
}

pub struct Layer {
    /// Its line in the legend, unless empty.
    pub label: String,
    pub mark: Mark,
    /// A point that is not finite is left out, and breaks a line.
    pub points: Vec<Point>,
}

#[derive(Clone, Copy)]
pub enum Mark {
    Line,
    Dots,
    /// Dots numbered from 1, as far as there is room.
    Ranked,
    /// Bars of this width, centred on the points.
    Bars(f64),
}

impl Layer {
    pub fn new(label: impl Into<String>, mark: Mark, points: Vec<Point>) -> Self {
        let label = label.into();
        Self {
            label,
            mark,
            points,
        }
    }

    fn finite(&self) -> impl Iterator<Item = Point> {
        self.points.iter().copied().filter(is_finite)
    }
}

/// The margin below `f64::MAX` keeps the arithmetic of the axes finite.
fn is_finite((x, y): &Point) -> bool {
    x.abs() < 1e300 && y.abs() < 1e300
}

impl Figure {
    pub fn new(title: impl Into<String>, axes: [&str; 2], layers: Vec<Layer>) -> Self {
        Self {
            title: title.into(),
            axes: axes.map(str::to_owned),
            layers,
            plane: false,
        }
    }

    pub fn svg(&self, subtitle: &str) -> Outcome<String> {
        let Some(ranges) = self.ranges() else {
            return Err(Failure::Short(
                "there is no point to draw; choose other parameters".into(),
            ));
        };
        let mut svg = String::new();
        let size = if self.plane { SQUARE } else { SIZE };
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        self.draw(area, &shortened(&visible(subtitle), SUBTITLE), ranges)
            .map_err(|error| Failure::Short(format!("the figure could not be drawn: {error}")))?;
        Ok(svg)
    }

    fn ranges(&self) -> Option<[Range<f64>; 2]> {
        let corners = |layer: &Layer| -> Vec<Point> {
            let bar = |(x, y): Point, half: f64| [(x - half, 0.0), (x + half, y)];
            match layer.mark {
                Mark::Bars(width) => layer.finite().flat_map(|p| bar(p, width / 2.0)).collect(),
                _ => layer.finite().collect(),
            }
        };
        let (xs, ys): (Vec<f64>, Vec<f64>) = self.layers.iter().flat_map(corners).unzip();
        if self.plane {
            let radius = xs.iter().chain(&ys).map(|x| x.abs()).reduce(f64::max)?;
            let range = padded(&[-radius, radius], 0.08)?;
            return Some([range.clone(), range]);
        }
        Some([padded(&xs, 0.02)?, padded(&ys, 0.05)?])
    }

    fn draw(
        &self,
        area: DrawingArea<SVGBackend, Shift>,
        subtitle: &str,
        [x, y]: [Range<f64>; 2],
    ) -> Drawn {
        area.fill(&WHITE)?;
        let middle = area.dim_in_pixel().0 as i32 / 2;
        let centred =
            |size: i32| TextStyle::from((FONT, size)).pos(Pos::new(HPos::Center, VPos::Center));
        area.draw_text(&self.title, &centred(24), (middle, 22))?;
        area.draw_text(subtitle, &centred(16), (middle, 46))?;
        let mut chart = ChartBuilder::on(&area)
            .margin_top(64)
            .margin_right(28)
            .margin_bottom(6)
            .margin_left(10)
            .x_label_area_size(50)
            .y_label_area_size(82)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 18))
            .x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .x_label_formatter(&|at| tick(*at, &x))
            .y_label_formatter(&|at| tick(*at, &y))
            .draw()?;
        for (layer, colour) in self.layers.iter().zip(COLOURS.into_iter().cycle()) {
            draw_layer(&mut chart, layer, colour)?;
        }
        if self.layers.iter().any(|layer| !layer.label.is_empty()) {
            chart
                .configure_series_labels()
                .position(self.emptiest_corner(&x, &y))
                .label_font((FONT, 16))
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        Ok(area.present()?)
    }

    fn emptiest_corner(&self, x: &Range<f64>, y: &Range<f64>) -> SeriesLabelPosition {
        let share = |at: f64, range: &Range<f64>| (at - range.start) / (range.end - range.start);
        let crowd = |(right, top): (f64, f64)| {
            let points = self.layers.iter().flat_map(Layer::finite);
            let near = |p: &Point| {
                (share(p.0, x) - right)
                    .abs()
                    .max((share(p.1, y) - top).abs())
                    < 0.3
            };
            points.filter(near).count()
        };
        let corners = [
            (SeriesLabelPosition::UpperRight, (1.0, 1.0)),
            (SeriesLabelPosition::UpperLeft, (0.0, 1.0)),
            (SeriesLabelPosition::LowerRight, (1.0, 0.0)),
            (SeriesLabelPosition::LowerLeft, (0.0, 0.0)),
        ];
        let best = corners.into_iter().min_by_key(|(_, at)| crowd(*at));
        best.map_or(SeriesLabelPosition::UpperRight, |(corner, _)| corner)
    }
}

fn draw_layer(chart: &mut Chart, layer: &Layer, colour: RGBColor) -> Drawn {
    let (stroke, pale) = (colour.stroke_width(2), colour.mix(0.35).filled());
    let series = match layer.mark {
        Mark::Line => {
            let pieces = layer.points.split(|point| !is_finite(point));
            let pieces = pieces.filter(|piece| !piece.is_empty());
            chart.draw_series(pieces.map(|piece| PathElement::new(piece, stroke)))?
        }
        Mark::Bars(width) => chart.draw_series(layer.finite().map(|(x, y)| {
            Rectangle::new([(x - 0.46 * width, 0.0), (x + 0.46 * width, y)], pale)
        }))?,
        Mark::Dots | Mark::Ranked => {
            if matches!(layer.mark, Mark::Ranked) {
                draw_ranks(chart, layer)?;
            }
            chart.draw_series(layer.finite().map(|at| Circle::new(at, 4, colour.filled())))?
        }
    };
    if !layer.label.is_empty() {
        let (half, style) = match layer.mark {
            Mark::Line => ((9, 1), colour.filled()),
            Mark::Bars(_) => ((9, 6), pale),
            Mark::Dots | Mark::Ranked => ((3, 3), colour.filled()),
        };
        series.label(&layer.label).legend(move |(x, y)| {
            Rectangle::new(
                [(x + 9 - half.0, y - half.1), (x + 9 + half.0, y + half.1)],
                style,
            )
        });
    }
    Ok(())
}

fn draw_ranks(chart: &mut Chart, layer: &Layer) -> Drawn {
    let mut taken: Vec<(i32, i32)> = Vec::new();
    for (rank, at) in (1..).zip(&layer.points).filter(|(_, at)| is_finite(at)) {
        let (x, y) = chart.backend_coord(at);
        if taken
            .iter()
            .all(|(a, b)| (x - a).abs().max((y - b).abs()) > 9)
        {
            let number = Text::new(format!("{rank}"), (-3, -20), (FONT, 15));
            chart.draw_series([EmptyElement::at(*at) + number])?;
        }
        taken.push((x, y));
    }
    Ok(())
}

/// The span of `values` with a margin. It is never so narrow that its ticks would coincide.
fn padded(values: &[f64], margin: f64) -> Option<Range<f64>> {
    let lo = values.iter().copied().reduce(f64::min)?;
    let hi = values.iter().copied().reduce(f64::max)?;
    let least = match lo.abs().max(hi.abs()) {
        size if size < 1e-290 => 1.0,
        size => size * 1e-5,
    };
    let margin = (margin * (hi - lo)).max(least);
    Some(lo - margin..hi + margin)
}

/// The number at a tick, without the noise of binary fractions.
fn tick(at: f64, range: &Range<f64>) -> String {
    let span = range.end - range.start;
    let at = format!("{at:.8e}").parse().unwrap_or(at);
    let text = match at.abs() {
        size if size < 1e-6 * span => "0".to_owned(),
        _ if (1e-3..1e6).contains(&range.start.abs().max(range.end.abs())) => format!("{at}"),
        _ => format!("{at:e}"),
    };
    text.replace('-', "−")
}
