//! The network shares that the user has chosen files from.
//!
//! On Windows merely asking after `\\host\share` logs in to that host, so a file from a stranger may not lead to one. A
//! scene may name a share once the user has opened a file there, or saved a scene that uses it.

use super::file;
use std::path::PathBuf;

/// Such as `//host/share`, in lower case.
pub fn share_of(path: &str) -> Option<String> {
    let slashed = path.replace('\\', "/").to_lowercase();
    let rest = slashed.strip_prefix("//?/unc/").or(slashed.strip_prefix("//"))?;
    let mut parts = rest.split('/');
    let (host, share) = (parts.next().filter(|host| !["", ".", "?"].contains(host))?, parts.next()?);
    Some(format!("//{host}/{share}"))
}

/// Other systems mount shares as folders, and have no such list.
fn list_path() -> Option<PathBuf> {
    std::env::var_os("APPDATA")
        .filter(|_| cfg!(windows))
        .map(|folder| PathBuf::from(folder).join("close2gl").join("shares.txt"))
}

fn chosen() -> String {
    list_path().and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default()
}

pub fn is_chosen(path: &str) -> bool {
    share_of(path).is_some_and(|share| chosen().lines().any(|line| line == share))
}

/// If the list cannot be written, the share is refused later, with a message that says what to do.
pub fn choose(path: &str) {
    if let Some((share, list)) = share_of(path).filter(|_| !is_chosen(path)).zip(list_path()) {
        list.parent().map(std::fs::create_dir_all);
        let earlier = chosen();
        file::write_whole(&list, |out| writeln!(out, "{earlier}{share}")).ok();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_share_is_its_host_and_name_however_it_is_spelled() {
        for path in [r"\\Lab\Models\a.obj", "//lab/models", r"\\?\UNC\lab\models\b\c.obj"] {
            assert_eq!(super::share_of(path).as_deref(), Some("//lab/models"));
        }
        assert_eq!(
            [r"\\.\pipe\a", r"\\?\C:\a", r"C:\a\b", "/lab/models", "//lab"].map(super::share_of),
            [const { None }; 5]
        );
    }
}
