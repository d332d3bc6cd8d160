//! Errors as Python exceptions.

use abreast::ErrorKind;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The package's own exception for a library error.
pub(crate) fn raised(error: abreast::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Input => "InputError",
        ErrorKind::Io => "FileError",
        ErrorKind::Infeasible => "InfeasibleError",
        ErrorKind::Unsolved => "UnsolvedError",
        _ => "Error",
    };
    Python::attach(|py| {
        let exception = py.import("abreast._errors").and_then(|module| {
            let exception = module.getattr(class)?.call1((error.to_string(),))?;
            exception.setattr("jobs", PyTuple::new(py, error.jobs())?)?;
            Ok(exception)
        });
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}
