//! Formats the result of a conversion as the summary line and as the JSON of `--report`.

use std::path::Path;

use serde_json::{Value, json};
use voidfill::{Diagnostic, Report, Severity};

/// The result of converting one model, by output format.
pub enum Converted<'a> {
    Gltf(&'a Report),
    Ifc { hosts: usize, diagnostics: &'a [Diagnostic] },
}

/// The seconds that each stage took, in order, with the total last.
pub type StageTimes = Vec<(&'static str, f64)>;

pub fn warnings(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic.severity >= Severity::Warning).count()
}

pub fn diagnostic(diagnostic: &Diagnostic) -> Value {
    json!({
        "code": diagnostic.code.name(),
        "severity": diagnostic.severity.name(),
        "stepId": diagnostic.step_id,
        "globalId": diagnostic.global_id,
        "message": diagnostic.message,
    })
}

/// The report of an input that was not converted.
pub fn failure(input: &Path, message: &str) -> Value {
    json!({"input": input.to_string_lossy(), "error": message})
}

/// `3 walls`, `1 wall`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.0} ms", seconds * 1000.0) } else { format!("{seconds:.1} s") }
}

impl Converted<'_> {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Converted::Gltf(report) => &report.diagnostics,
            Converted::Ifc { diagnostics, .. } => diagnostics,
        }
    }

    pub fn summary(&self, output: &Path, seconds: f64) -> String {
        let mut counts = match self {
            Converted::Gltf(report) => vec![
                counted(report.elements, "element"),
                counted(report.openings_cut, "opening") + " cut",
                counted(report.fillers_placed, "filler") + " placed",
            ],
            Converted::Ifc { hosts, .. } => vec![counted(*hosts, "host") + " written back"],
        };
        if let count @ 1.. = warnings(self.diagnostics()) {
            counts.push(counted(count, "warning"));
        }
        format!("{}: {} in {}", output.display(), counts.join(", "), duration(seconds))
    }

    pub fn json(&self, input: &Path, output: &Path, stages: &StageTimes) -> Value {
        let mut json = match self {
            Converted::Gltf(Report { elements, openings_cut, fillers_placed, cuts, .. }) => json!({
                "elements": elements,
                "openingsCut": openings_cut,
                "fillersPlaced": fillers_placed,
                "cuts": {
                    "polygon": cuts.polygon,
                    "fallback": cuts.fallback,
                    "surface": cuts.surface,
                    "failed": cuts.failed,
                },
            }),
            Converted::Ifc { hosts, .. } => json!({"hostsWritten": hosts}),
        };
        json["input"] = input.to_string_lossy().into();
        json["output"] = output.to_string_lossy().into();
        json["diagnostics"] = self.diagnostics().iter().map(diagnostic).collect();
        json["seconds"] = stages.iter().copied().collect();
        json
    }
}
