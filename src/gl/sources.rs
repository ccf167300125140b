//! The GLSL text: built in, or from a folder; with `#include` expanded and compile errors traced back to their files.

use crate::error::{Error, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

macro_rules! embedded {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../shaders/", $name)))),+] };
}

const EMBEDDED: [(&str, &str); 19] = embedded!(
    "attributes.glsl",
    "covered.frag",
    "displace.tesc",
    "displace.tese",
    "displace.vert",
    "effects.glsl",
    "flat.geom",
    "lighting.glsl",
    "mesh.frag",
    "mesh.vert",
    "output.glsl",
    "patch.glsl",
    "resolve.frag",
    "shadow.glsl",
    "sky.frag",
    "sky.vert",
    "uniforms.glsl",
    "varyings.glsl",
    "vertex.glsl"
);

#[derive(Clone, PartialEq)]
pub struct ShaderSources {
    /// Named in error messages.
    folder: PathBuf,
    files: BTreeMap<String, String>,
}

impl Default for ShaderSources {
    fn default() -> Self {
        Self {
            folder: "shaders".into(),
            files: EMBEDDED.into_iter().map(|(name, text)| (name.into(), text.into())).collect(),
        }
    }
}

/// One stage's whole text, and the file and line that each of its lines came from.
#[derive(Default)]
pub(super) struct Expanded {
    pub text: String,
    origins: Vec<(PathBuf, usize)>,
}

impl ShaderSources {
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
        EMBEDDED.into_iter()
    }

    /// The built-in files, with `edited` ones from `folder` in their place.
    pub fn edited(folder: &Path, edited: impl IntoIterator<Item = (String, String)>) -> Self {
        let mut sources = Self { folder: folder.to_owned(), ..Self::default() };
        sources.files.extend(edited);
        // A folder from release 0.1 may have kept only some files, and the built-in ones now pass one more value.
        for members in
            sources.files.iter_mut().filter(|(name, _)| ["varyings.glsl", "patch.glsl"].contains(&name.as_str()))
        {
            if !members.1.contains("alpha") {
                *members.1 += "\nfloat alpha;\n";
            }
        }
        sources
    }

    /// `defines` go after the `#version` line.
    pub(super) fn expand(&self, name: &str, defines: &str) -> Result<Expanded> {
        let mut expanded = Expanded::default();
        self.append(name, defines, &mut Vec::new(), &mut expanded)?;
        Ok(expanded)
    }

    fn append(&self, name: &str, defines: &str, including: &mut Vec<String>, expanded: &mut Expanded) -> Result<()> {
        let text = self.files.get(name).ok_or_else(|| Error::new(format!("there is no shader file \"{name}\"")))?;
        if including.iter().any(|outer| outer == name) {
            return Err(Error::new(format!("\"{name}\" includes itself")));
        }
        including.push(name.to_owned());
        let path = self.folder.join(name);
        for (line, number) in text.lines().zip(1..) {
            if let Some(quoted) = line.trim().strip_prefix("#include") {
                let included = quoted.split('"').nth(1).unwrap_or(quoted.trim());
                self.append(included, "", including, expanded).map_err(|error| error.on_line(number).in_file(&path))?;
                continue;
            }
            let inserted = if line.trim().starts_with("#version") { defines } else { "" };
            for line in std::iter::once(line).chain(inserted.lines()) {
                expanded.text.extend([line, "\n"]);
                expanded.origins.push((path.clone(), number));
            }
        }
        including.pop();
        Ok(())
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }
}

impl Expanded {
    /// Some drivers refuse anything but ASCII, even in a comment.
    pub fn plain(source: &crate::scene::Source) -> Self {
        let text: String =
            source.code.chars().map(|letter| if letter.is_ascii() && letter != '\0' { letter } else { '?' }).collect();
        Self { origins: (1..=text.lines().count() + 1).map(|line| (PathBuf::from(&source.name), line)).collect(), text }
    }

    /// For a driver that has tessellation shaders, but not GLSL 4.00.
    pub fn with_tessellation_as_extension(mut self) -> Self {
        if let Some(line) = self.text.lines().position(|line| line.trim().starts_with("#version 400")) {
            let mut lines: Vec<&str> = self.text.lines().collect();
            lines[line] = "#version 330 core\n#extension GL_ARB_tessellation_shader : require";
            self.text = lines.join("\n") + "\n";
            self.origins.insert(line, self.origins[line].clone());
        }
        self
    }

    /// The first error of a compiler's log. Mesa starts it `0:12(5):`, NVIDIA `0(12) :`, the others `ERROR: 0:12:`.
    pub fn error(&self, log: &str) -> Error {
        let message = log.lines().find(|line| line.to_lowercase().contains("error")).unwrap_or(log.trim());
        let mut numbers =
            message.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse::<usize>().ok());
        let Some((file, line)) = numbers.nth(1).and_then(|line| self.origins.get(line.checked_sub(1)?)) else {
            return Error::new(message);
        };
        let cause = message
            .trim_start_matches("ERROR:")
            .trim_start_matches(|letter: char| !letter.is_alphabetic() && letter != '\'');
        Error::new(cause.trim_start_matches("error: ")).on_line(*line).in_file(file)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_drivers_log_leads_to_the_included_file_and_line() {
        let files = [("a.frag", "#version 330\n#include \"b.glsl\"\n"), ("b.glsl", "fine\nbroken\n")];
        let sources = ShaderSources::edited(Path::new("mine"), files.map(|(name, text)| (name.into(), text.into())));
        let expanded = sources.expand("a.frag", "#define A\n#define B\n").unwrap();
        for log in ["0:5(1): error: oops", "0(5) : error C0000: oops", "WARNING: 0:1: hm\nERROR: 0:5: 'broken' : oops"]
        {
            let message = expanded.error(log).to_string();
            assert!(message.contains("b.glsl:2: ") && message.ends_with("oops"), "{message}");
        }
    }
}
