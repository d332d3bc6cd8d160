//! Certificates as JSON.

use super::Json;
use crate::model::Certificate;

impl Json<'_> {
    pub(super) fn certificate(&mut self, certificate: &Certificate) -> &mut Self {
        let kind = match certificate {
            Certificate::Chain { .. } => "chain",
            Certificate::Clique { .. } => "clique",
            Certificate::Load { .. } => "load",
            Certificate::Weights { .. } => "weights",
            Certificate::Packing { .. } => "packing",
            Certificate::Sum { .. } => "sum",
            Certificate::Search { .. } => "search",
        };
        self.raw("{\"kind\": ").string(kind);
        match certificate {
            Certificate::Load { width, .. } => self.raw(", \"width\": ").number(*width),
            Certificate::Packing { span, .. } => self.raw(", \"bound\": ").time(*span),
            _ => self,
        };
        match certificate {
            Certificate::Chain { jobs } | Certificate::Clique { jobs } | Certificate::Load { jobs: Some(jobs), .. } => {
                self.raw(", \"jobs\": ").list(", ", jobs.iter().copied(), Self::job)
            }
            Certificate::Load { jobs: None, .. } => self,
            Certificate::Weights { weights, capacity } | Certificate::Packing { weights, capacity, .. } => {
                self.raw(", \"capacity\": ").number(*capacity);
                self.raw(", \"jobs\": ").list(", ", weights, |json, job| json.job(job.0));
                self.raw(", \"weights\": ").list(", ", weights, |json, job| json.number(job.1))
            }
            Certificate::Sum { parts } => self.raw(", \"parts\": ").list(",\n    ", parts, Self::certificate),
            Certificate::Search { method, bound, support } => {
                self.raw(", \"method\": ").string(method).raw(", \"bound\": ").time(*bound);
                self.raw(", \"support\": ").certificate(support)
            }
        }
        .raw("}")
    }
}
