//! Draws a figure as SVG.

use super::figure::{Figure, Layer, Mark, is_finite};
use crate::Result;
use crate::frontend::args::refuse;
use crate::frontend::format::escape::{shortened, visible};
use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::{error::Error, ops::Range};

const PIXELS: (u32, u32) = (800, 520);
/// A pixel has this many units. plotters rounds to whole units, so curves drawn in pixels would wobble.
const PX: i32 = 8;
/// This many characters of a subtitle fit across the figure.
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

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn = Result<(), Box<dyn Error>>;

pub fn render(figure: &Figure, subtitle: &str) -> Result<String> {
    let Some(ranges) = figure.ranges() else {
        return refuse("there is no point to draw; choose other parameters");
    };
    let units = (PIXELS.0 * PX as u32, PIXELS.1 * PX as u32);
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, units).into_drawing_area();
    let subtitle = shortened(&visible(subtitle), SUBTITLE);
    draw(area, figure, &subtitle, ranges)
        .or_else(|error| refuse(format!("the figure could not be drawn: {error}")))?;
    let size = |(width, height)| format!(r#"width="{width}" height="{height}""#);
    Ok(svg.replacen(&size(units), &size(PIXELS), 1))
}

fn font(size: i32) -> TextStyle<'static> {
    ("sans-serif", size * PX).into()
}

fn draw(
    area: DrawingArea<SVGBackend, Shift>,
    figure: &Figure,
    subtitle: &str,
    [x, y]: [Range<f64>; 2],
) -> Drawn {
    area.fill(&WHITE)?;
    let middle = area.dim_in_pixel().0 as i32 / 2;
    let centred = |size| font(size).pos(Pos::new(HPos::Center, VPos::Center));
    area.draw_text(figure.title, &centred(24), (middle, 22 * PX))?;
    area.draw_text(subtitle, &centred(16), (middle, 46 * PX))?;
    let is_full = (figure.layers.iter()).any(|layer| matches!(layer.mark, Mark::Cloud));
    let count: usize = figure.layers.iter().map(|layer| layer.points.len()).sum();
    let speck = (50.0 / (count as f64).sqrt()).clamp(1.0, 4.0);
    let mut chart = ChartBuilder::on(&area)
        .margin_top(if is_full { 88 } else { 64 } * PX)
        .margin_right(28 * PX)
        .margin_bottom(6 * PX)
        .margin_left(10 * PX)
        .x_label_area_size(50 * PX)
        .y_label_area_size(82 * PX)
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08).stroke_width(PX as u32))
        .axis_style(BLACK.stroke_width(PX as u32))
        .set_all_tick_mark_size(5 * PX)
        .label_style(font(15))
        .axis_desc_style(font(18))
        .x_desc(visible(&figure.axes[0]))
        .y_desc(visible(&figure.axes[1]))
        .x_label_formatter(&|at| tick(*at, &x))
        .y_label_formatter(&|at| tick(*at, &y))
        .draw()?;
    for (k, (layer, colour)) in (0..).zip(figure.layers.iter().zip(COLOURS.into_iter().cycle())) {
        draw_layer(&mut chart, layer, colour, (speck * f64::from(PX)) as i32)?;
        if is_full {
            let left = (100 + 170 * k) * PX;
            let y = 72 * PX;
            let style = font(16).pos(Pos::new(HPos::Left, VPos::Center));
            if matches!(layer.mark, Mark::Cloud) {
                area.draw(&Circle::new((left - 10 * PX, y), 4 * PX, colour.filled()))?;
            }
            area.draw_text(&layer.label, &style, (left, y))?;
        }
    }
    if !is_full && figure.layers.iter().any(|layer| !layer.label.is_empty()) {
        chart
            .configure_series_labels()
            .position(emptiest_corner(figure, &x, &y))
            .margin(14 * PX)
            .legend_area_size(26 * PX)
            .label_font(font(16))
            .draw()?;
    }
    Ok(area.present()?)
}

fn emptiest_corner(figure: &Figure, x: &Range<f64>, y: &Range<f64>) -> SeriesLabelPosition {
    let near = |at: f64, range: &Range<f64>, side: f64| {
        ((at - range.start) / (range.end - range.start) - side).abs() < 0.3
    };
    let crowd = |(right, top)| {
        let points = figure.layers.iter().flat_map(Layer::finite);
        points
            .filter(|p| near(p.0, x, right) && near(p.1, y, top))
            .count()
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

fn draw_layer(chart: &mut Chart, layer: &Layer, colour: RGBColor, speck: i32) -> Drawn {
    let stroke = colour.stroke_width(2 * PX as u32);
    let pale = colour.mix(0.35).filled();
    let series = match layer.mark {
        Mark::Line => {
            let pieces = layer.points.split(|point| !is_finite(point));
            let pieces = pieces.filter(|piece| !piece.is_empty());
            chart.draw_series(pieces.map(|piece| PathElement::new(piece, stroke)))?
        }
        Mark::Bars(width) => chart.draw_series(layer.finite().map(|(x, y)| {
            Rectangle::new([(x - 0.46 * width, 0.0), (x + 0.46 * width, y)], pale)
        }))?,
        Mark::Cloud => chart.draw_series(
            layer
                .finite()
                .map(|at| Circle::new(at, speck, colour.filled())),
        )?,
        Mark::Dots | Mark::Ranked => {
            if matches!(layer.mark, Mark::Ranked) {
                draw_ranks(chart, layer)?;
            }
            let dot = |at| Circle::new(at, 4 * PX, colour.filled());
            chart.draw_series(layer.finite().map(dot))?
        }
    };
    if !layer.label.is_empty() {
        let (across, up, style) = match layer.mark {
            Mark::Line => (9 * PX, PX, colour.filled()),
            Mark::Bars(_) => (9 * PX, 5 * PX, pale),
            Mark::Dots | Mark::Cloud | Mark::Ranked => (3 * PX, 3 * PX, colour.filled()),
        };
        series.label(&layer.label).legend(move |(left, y)| {
            let x = left + 9 * PX;
            Rectangle::new([(x - across, y - up), (x + across, y + up)], style)
        });
    }
    Ok(())
}

fn draw_ranks(chart: &mut Chart, layer: &Layer) -> Drawn {
    let mut taken: Vec<(i32, i32)> = Vec::new();
    for (rank, at) in (1..).zip(&layer.points).filter(|(_, at)| is_finite(at)) {
        let (x, y) = chart.backend_coord(at);
        let apart = |(a, b): &(i32, i32)| (x - a).abs().max((y - b).abs()) > 9 * PX;
        if taken.iter().all(apart) {
            let number = Text::new(format!("{rank}"), (5 * PX, -16 * PX), font(15));
            chart.draw_series([EmptyElement::at(*at) + number])?;
        }
        taken.push((x, y));
    }
    Ok(())
}

/// Writes the number at a tick, without the noise of binary fractions.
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
