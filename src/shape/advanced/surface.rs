//! A surface with its *chart*: a reparameterisation in which one unit, a *cell*, is the longest chord allowed.
//!
//! The integer grid is therefore a mesh that is just fine enough, and a triangle that is well shaped in the chart is
//! close to the surface. `uv` always means chart coordinates, which keep the orientation of the file's *parameters*.

use glam::{DVec2, DVec3};

/// The map between a chart and space.
pub trait Chart {
    fn point(&self, uv: DVec2) -> DVec3;

    /// The chart coordinates of a point, or `None` if it is not on the surface. `near` is those of a neighbour.
    fn project(&self, point: DVec3, near: Option<DVec2>) -> Option<DVec2>;
}

/// One direction of a chart, which runs from zero to `cells`.
#[derive(Clone)]
pub struct ChartAxis {
    pub cells: f64,
    /// The file's parameter at two or more evenly spaced coordinates, from the first to the last.
    pub breaks: Vec<f64>,
    /// Whether the surface is closed in this direction.
    pub is_periodic: bool,
    /// The point to which the surface shrinks at either end, if it does.
    pub poles: [Option<DVec3>; 2],
}

impl ChartAxis {
    /// An axis with one cell between each break and the next.
    pub fn from_breaks(breaks: Vec<f64>) -> ChartAxis {
        ChartAxis { cells: (breaks.len() - 1) as f64, breaks, is_periodic: false, poles: [None; 2] }
    }

    /// Whether the surface is straight in this direction, so that a chord may have any length.
    pub fn is_straight(&self) -> bool {
        self.cells == 1.0
    }

    fn cells_per_interval(&self) -> f64 {
        self.cells / (self.breaks.len() - 1) as f64
    }

    /// The file's parameter at a coordinate, and its derivative.
    pub fn parameter(&self, coordinate: f64) -> (f64, f64) {
        let (before, fraction) = split_index(coordinate / self.cells_per_interval(), self.breaks.len() - 1);
        let step = self.breaks[before + 1] - self.breaks[before];
        (self.breaks[before] + fraction * step, step / self.cells_per_interval())
    }

    /// The coordinate of a parameter of the file.
    pub fn coordinate(&self, parameter: f64) -> f64 {
        let before = self.breaks[1..self.breaks.len() - 1].partition_point(|&value| value <= parameter);
        let fraction = (parameter - self.breaks[before]) / (self.breaks[before + 1] - self.breaks[before]);
        (before as f64 + fraction) * self.cells_per_interval()
    }

    /// The coordinate within the first period.
    pub fn wrapped(&self, coordinate: f64) -> f64 {
        if self.is_periodic { coordinate.rem_euclid(self.cells) } else { coordinate }
    }

    /// The whole number of periods nearest to a step, in cells.
    fn periods_in(&self, step: f64) -> f64 {
        if self.is_periodic { (step / self.cells).round() * self.cells } else { 0.0 }
    }
}

/// Which of `count` intervals contains a fractional index, and how far along it. The end intervals extrapolate.
pub fn split_index(index: f64, count: usize) -> (usize, f64) {
    let interval = (index as usize).min(count - 1);
    (interval, index - interval as f64)
}

/// A surface without its bounds.
pub struct Surface {
    pub axes: [ChartAxis; 2],
    pub chart: Box<dyn Chart>,
}

impl Surface {
    /// The point at some chart coordinates, in any period.
    pub fn point(&self, uv: DVec2) -> DVec3 {
        self.chart.point(self.wrapped(uv))
    }

    /// The chart coordinates of a point, in the period nearest to `near`. `None` if it is not on the surface.
    pub fn project(&self, point: DVec3, near: Option<DVec2>) -> Option<DVec2> {
        let uv = self.chart.project(point, near.map(|near| self.wrapped(near))).filter(|uv| uv.is_finite())?;
        Some(near.map_or(uv, |near| uv + self.periods_in(near - uv)))
    }

    /// The chart coordinates of a pair of the file's parameters.
    pub fn uv_of_parameters(&self, parameters: DVec2) -> DVec2 {
        self.per_axis(parameters, ChartAxis::coordinate)
    }

    /// The whole numbers of periods nearest to a step, in cells.
    pub fn periods_in(&self, step: DVec2) -> DVec2 {
        self.per_axis(step, ChartAxis::periods_in)
    }

    fn wrapped(&self, uv: DVec2) -> DVec2 {
        self.per_axis(uv, ChartAxis::wrapped)
    }

    fn per_axis(&self, pair: DVec2, each: impl Fn(&ChartAxis, f64) -> f64) -> DVec2 {
        DVec2::new(each(&self.axes[0], pair.x), each(&self.axes[1], pair.y))
    }

    /// Whether it is curved in both directions, so that a face on it needs interior points.
    pub fn is_doubly_curved(&self) -> bool {
        !self.axes.iter().any(ChartAxis::is_straight)
    }

    /// Whether it has no boundary, like a sphere or a torus. A loop on it then has a face on either side.
    pub fn is_closed(&self) -> bool {
        self.axes.iter().all(|axis| axis.is_periodic || axis.poles.iter().all(Option::is_some))
    }

    /// Opposite corners of the whole chart, ordered so that their rectangle has the surface's sense, or the opposite.
    pub fn whole(&self, same_sense: bool) -> [DVec2; 2] {
        let end = DVec2::new(self.axes[0].cells, self.axes[1].cells);
        if same_sense { [DVec2::ZERO, end] } else { [end.with_y(0.0), end.with_x(0.0)] }
    }
}
