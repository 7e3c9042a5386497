//! A study's files.

use std::path::{Path, PathBuf};

use super::{Report, Study};
use crate::output::export::charts_svg;
use crate::output::export::{ExportError, remove_files, save};
use crate::output::picture::Theme;

/// Where a study's table, JSON and plots go.
pub fn report_files(folder: &Path, study: Study) -> [PathBuf; 3] {
    ["txt", "json", "svg"].map(|extension| folder.join(study.name()).with_extension(extension))
}

pub fn save_report(report: &Report, files: &[PathBuf; 3]) -> Result<(), ExportError> {
    let contents = [report.to_text(), report.to_json(), charts_svg(&report.charts, Theme::Light)];
    remove_files(files)?;
    files.iter().zip(contents).try_for_each(|(path, text)| save(path, Ok(text)))
}
