//! Solves one instance without some methods, for `benchmarks/ablation.py`. With no arguments it lists the methods.
//!
//! The arguments are the file, the machine count, the meaning of its edges, the seed, the work limit, the path of the
//! proof or an empty one, and then the methods to leave out.

use std::error::Error;
use std::time::Duration;

use abreast::{Options, Reader, internal};
use serde_json::json;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, machines, edges, seed, work, proof, without @ ..] = &arguments[..] else {
        println!("{}", json!(internal::methods()));
        return Ok(());
    };
    let reader = Reader::new().machines(machines.parse()?);
    let instance = if edges.is_empty() { reader } else { reader.edges(edges.parse()?) }.read(file)?;
    // One thread takes the same turns as two.
    let options = Options::new().threads(1).time_limit(Duration::MAX).seed(seed.parse()?).work_limit(work.parse()?);
    let options = if proof.is_empty() { options } else { options.proof(proof) };
    let (solution, work, used) = internal::solve_without(&instance, options, without.to_vec())?;
    let [makespan, bound] = [solution.makespan(), solution.lower_bound()].map(|time| time.to_string());
    println!(r#"{{"makespan": {makespan}, "bound": {bound}, "work": {work}, "used": {}}}"#, json!(used));
    Ok(())
}
