//! Writes the certificate of a lower bound.

use super::writer::Json;
use crate::model::{Certificate, Cut, Data, Measure, Moment, Overload, Windows};

/// The certificate as a plan has it.
pub(crate) fn certificate_json(data: &Data, certificate: &Certificate) -> String {
    Json::new(data).certificate(certificate).finish()
}

impl Json<'_> {
    pub(crate) fn certificate(&mut self, certificate: &Certificate) -> &mut Self {
        let kind = match certificate {
            Certificate::Chain { .. } => "chain",
            Certificate::Clique { .. } => "clique",
            Certificate::Load { .. } => "load",
            Certificate::Weights { .. } => "weights",
            Certificate::Packing { .. } => "packing",
            Certificate::Sum { .. } => "sum",
            Certificate::Search { .. } => "search",
            Certificate::Windows(_) => "windows",
            Certificate::Since { .. } => "since",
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
            Certificate::Windows(windows) => self.windows(windows),
            Certificate::Since { now, any_machine, support } => {
                self.raw(", \"now\": ").time(*now);
                if !any_machine.is_empty() {
                    self.raw(", \"any_machine\": ").list(", ", any_machine.iter().copied(), Self::job);
                }
                self.raw(", \"support\": ").certificate(support)
            }
        }
        .raw("}")
    }

    fn windows(&mut self, Windows { bound, step, measures, cuts, last }: &Windows) -> &mut Self {
        self.raw(", \"bound\": ").time(*bound).raw(", \"step\": ").time(*step);
        self.raw(",\n    \"measures\": ").list(",\n      ", measures, Self::measure);
        self.raw(",\n    \"cuts\": ").list(",\n      ", cuts, Self::cut);
        match last {
            Some(last) => self.raw(",\n    \"last\": ").overload(last),
            None => self,
        }
    }

    fn measure(&mut self, Measure { weights, capacity }: &Measure) -> &mut Self {
        self.raw("{\"capacity\": ")
            .number(*capacity)
            .raw(", \"jobs\": ")
            .list(", ", weights, |json, job| json.job(job.0));
        if weights.iter().any(|job| job.1 != 1) {
            self.raw(", \"weights\": ").list(", ", weights, |json, job| json.number(job.1));
        }
        self.raw("}")
    }

    fn cut(&mut self, cut: &Cut) -> &mut Self {
        self.raw("{\"job\": ").job(cut.job);
        self.raw(if cut.moment == Moment::Start { ", \"starts_from\": " } else { ", \"ends_by\": " }).time(cut.time);
        self.raw(", \"otherwise\": ").overload(&cut.otherwise).raw("}")
    }

    fn overload(&mut self, Overload { measure, from, to, dips }: &Overload) -> &mut Self {
        self.raw("{\"measure\": ").number(*measure).raw(", \"from\": ").time(*from).raw(", \"to\": ").time(*to);
        if !dips.is_empty() {
            self.raw(", \"dips\": ").list(",\n      ", dips, |json, dip| {
                json.raw("{\"from\": ").time(dip.from).raw(", \"to\": ").time(dip.to);
                json.raw(", \"capacity\": ").number(dip.capacity).raw("}")
            });
        }
        self.raw("}")
    }
}
