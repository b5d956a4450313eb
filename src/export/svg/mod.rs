//! The writer of plans as SVG. Each storey ([`storeys`]) is cut and its elements drawn ([`plan`], [`label`]), and the
//! plans are arranged on one sheet ([`sheet`]). [`markup`] writes numbers and text, and `style.css` gives the look.

mod label;
mod markup;
mod plan;
mod sheet;
mod storeys;

use glam::DVec3;

use self::plan::Plan;
use crate::diagnostic::{Code, Fault};
use crate::engine::Model;
use crate::engine::limits::{self, CancelToken, Limits};
use crate::pool::prelude::*;
use crate::scene::{Diagnostic, Scene};

/// How plans are drawn. Start from the default and change fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// How far above each storey it is cut, in metres. It may be negative. Default: 1.2.
    pub section_height: f64,
    /// Of these, `work` and `time` apply. Each triangle of a mesh that is cut, and each byte drawn, is a step.
    pub limits: Limits,
    /// Lets another thread stop the call. Default: none.
    pub cancel: Option<CancelToken>,
}

impl Default for PlanOptions {
    fn default() -> PlanOptions {
        PlanOptions { section_height: 1.2, limits: Limits::default(), cancel: None }
    }
}

/// A sheet with the plan of each storey.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plans {
    /// The SVG document.
    pub svg: String,
    /// The height at which each plan is cut, in world coordinates and in the order of the sheet.
    pub heights: Vec<f64>,
    /// A warning if the scene has something to draw, and no plan cuts any of it.
    pub diagnostics: Vec<Diagnostic>,
}

/// Why no plans were drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The section height is not finite, or puts a plane out of range.
    #[error("a section height of {0} m is out of range")]
    SectionHeight(f64),
    /// A limit or the token stopped the call. The diagnostic says which.
    #[error("{}", .0.message)]
    Stopped(Box<Diagnostic>),
}

impl Model {
    /// Draws a plan of each storey of `scene`, which is a conversion of this model, perhaps filtered or edited. Spaces
    /// are outlined and named if the scene has them. A scene without storeys is cut once, above its lowest point.
    ///
    /// # Errors
    ///
    /// The section height is out of range, or the call passes a limit or is cancelled.
    ///
    /// ```
    /// let model = voidfill::Model::open("assets/house.ifc")?;
    /// let scene = model.scene(&voidfill::Options::default());
    /// let plans = model.plans(&scene, &voidfill::PlanOptions::default())?;
    /// assert!(plans.svg.contains("<g data-height=\"1.2\""));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn plans(&self, scene: &Scene, options: &PlanOptions) -> Result<Plans, PlanError> {
        let (above, origin) = (options.section_height, DVec3::from(scene.origin()).truncate());
        let allowance = options.limits.allowance(&self.document, options.cancel.as_ref());
        let draw = |storey| Plan::draw(self, scene, storey, above, origin, &allowance);
        let plans: Option<Vec<Plan>> = storeys::of(self, scene).into_par_iter().map(draw).collect();
        let plans = plans.ok_or(PlanError::SectionHeight(above))?;
        if let Some(stop) = allowance.verdict() {
            return Err(PlanError::Stopped(Box::new(limits::stopped(stop))));
        }

        let mut diagnostics = Vec::new();
        if plans.iter().all(|plan| plan.bounds.is_empty()) && scene.bounds().is_some() {
            let message = format!("no element is cut at a section height of {above} m, so the plans are empty");
            diagnostics.push(Diagnostic::new(&Fault::new(Code::EmptyScene, 0, message), None));
        }
        let heights = plans.iter().map(|plan| plan.height).collect();
        Ok(Plans { svg: sheet::write(&plans, origin), heights, diagnostics })
    }
}
