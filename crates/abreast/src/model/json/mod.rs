//! The JSON that several layers share: how values are read and written, and the form of a certificate, which stands in
//! both plans and proofs.

mod read_certificate;
#[cfg(test)]
pub(crate) mod schema;
pub(crate) mod value;
mod write_certificate;
mod writer;

#[cfg(test)]
pub(crate) use read_certificate::Certificate as CertificateSchema;
pub(crate) use read_certificate::{certificate, certificate_for};
pub(crate) use write_certificate::certificate_json;
pub(crate) use writer::Json;
