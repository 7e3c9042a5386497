//! The `completions` and `man` commands, which are made from the same definitions as `--help`.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::output::{Failure, print};

const CLOSING_SECTIONS: &str = r#".SH "EXIT STATUS"
.TP
0
Finished.
.TP
1
Anything else, such as a failed write or Ctrl\-C.
.TP
2
Bad input, or results that exist already.
.TP
3
The simulation stopped early.
.SH EXAMPLES
.nf
membrane\-lab \-\-lesson pressure\-jump
membrane\-lab outline cell.png \-\-fit
membrane\-lab run heart \-\-until 0.5 \-\-out results \-\-gif heart.gif
.fi
.SH "SEE ALSO"
The manual is in the docs folder that comes with the program.
"#;

pub(super) fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// One page, with a section for the window and one for each command.
fn page() -> io::Result<String> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    let mut bytes = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut bytes)?;
    man.render_name_section(&mut bytes)?;
    man.render_synopsis_section(&mut bytes)?;
    man.render_description_section(&mut bytes)?;
    man.render_options_section(&mut bytes)?;
    let mut page = String::from_utf8_lossy(&bytes).into_owned();
    for command in program.get_subcommands() {
        let mut bytes = Vec::new();
        let man = Man::new(command.clone());
        man.render_description_section(&mut bytes)?;
        man.render_synopsis_section(&mut bytes)?;
        man.render_options_section(&mut bytes)?;
        let section = String::from_utf8_lossy(&bytes).replace(".SH DESCRIPTION\n", "").replace(".SH ", ".SS ");
        page += &format!(".SH \"THE {} COMMAND\"\n{section}", command.get_name().to_uppercase());
    }
    // Not every formatter reads UTF-8, but all know these escapes.
    let escaped = |c: char| if c.is_ascii() { c.to_string() } else { format!("\\[u{:04X}]", u32::from(c)) };
    Ok(page.chars().map(escaped).collect::<String>() + CLOSING_SECTIONS)
}

pub(super) fn man() -> Result<(), Failure> {
    print(&page().map_err(|error| Failure::Other(error.to_string()))?)
}
