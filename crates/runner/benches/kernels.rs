//! Times the kernels on each engine and on SIMH, side by side, and checks every result.
//!
//! `cargo bench --bench kernels [NAME...]`. SIMH's column needs its `pdp10` on the path.

use std::error::Error;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use pdp36_loader::{Source, octal};
use tempfile::NamedTempFile;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The contenders take turns, and each one's best time counts: other work only ever adds time.
const ROUNDS: usize = 5;
const ENGINES: [&str; 2] = ["interp", "auto"];

struct Kernel {
    path: PathBuf,
    /// What its header says that it leaves in word 100.
    result: String,
    simh_script: NamedTempFile,
}

impl Kernel {
    fn read(path: PathBuf) -> Result<Self> {
        let text = fs::read_to_string(&path)?;
        let result = text.lines().find_map(|line| line.strip_prefix("; result: 100/ "));
        let result = result.ok_or("the kernel's header gives no result")?.into();
        let image = octal::parse(&Source::new(path.display().to_string(), text))?;
        let mut simh_script = NamedTempFile::new()?;
        for (address, word) in &image.words {
            writeln!(simh_script, "d {address} {word}")?;
        }
        writeln!(simh_script, "go {}\ne 100\nexit", image.start.unwrap_or_default())?;
        Ok(Self { path, result, simh_script })
    }

    /// The best seconds for SIMH, then for each engine. SIMH's are NaN if it is not installed.
    fn times(&self) -> Result<Vec<f64>> {
        let mut commands = vec![Command::new("pdp10")];
        commands[0].arg(self.simh_script.path());
        for engine in ENGINES {
            let mut command = Command::new(env!("CARGO_BIN_EXE_pdp36"));
            command.args(["run", "--json", "--dump", "100", "--engine", engine]).arg(&self.path);
            commands.push(command);
        }
        let mut best = vec![f64::NAN; commands.len()];
        for _ in 0..ROUNDS {
            for (command, best) in commands.iter_mut().zip(&mut best) {
                *best = best.min(self.time(command)?);
            }
        }
        Ok(best)
    }

    fn time(&self, command: &mut Command) -> Result<f64> {
        let began = Instant::now();
        let output = match command.stdin(Stdio::null()).output() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(f64::NAN),
            output => String::from_utf8(output?.stdout)?,
        };
        let seconds = began.elapsed().as_secs_f64();
        let forms = [format!("100:\t{}", self.result), format!(r#""000100":"{}""#, self.result)];
        if !forms.iter().any(|form| output.contains(form)) {
            return Err(format!("{command:?} did not give {}:\n{output}", self.result).into());
        }
        Ok(seconds)
    }
}

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../programs/kernels");
    let mut paths: Vec<_> = folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    paths.sort();

    println!("| kernel | SIMH, s | `interp`, s | `auto`, s | SIMH / `interp` | SIMH / `auto` |");
    println!("|---|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for path in paths {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        if wanted.is_empty() || wanted.contains(&name) {
            let [simh, interp, auto] = Kernel::read(path)?.times()?[..] else { unreachable!() };
            let ratio @ [first, second] = [simh / interp, simh / auto];
            print_row(format!(
                "| {name} | {simh:.2} | {interp:.2} | {auto:.3} | {first:.1} | {second:.1} |"
            ));
            ratios.push(ratio);
        }
    }
    let [first, second] = [0, 1].map(|column| {
        (ratios.iter().map(|ratio| ratio[column].ln()).sum::<f64>() / ratios.len() as f64).exp()
    });
    print_row(format!("| geometric mean | | | | {first:.1} | {second:.1} |"));
    Ok(())
}

fn print_row(row: String) {
    println!("{}", row.replace("NaN", "-"));
}
