//! A scene as a tree of keys: the checks that serde does not make, and `--set key=value`.

use super::io::file;
use super::spelling::nearest_name;
use crate::error::{Error, Result, refuse};
use crate::scene::{FORMAT_VERSION, Invalid, Scene, limits};
use toml::Value;

pub(super) fn to_tree(scene: &Scene) -> Result<Value> {
    fn shorten(value: &mut Value) {
        match value {
            // Widening to f64 would print 0.1 as 0.10000000149.
            Value::Float(number) => *number = (*number as f32).to_string().parse().unwrap_or(*number),
            Value::Array(items) => items.iter_mut().for_each(shorten),
            Value::Table(table) => table.iter_mut().for_each(|(_, item)| shorten(item)),
            _ => {}
        }
    }
    let mut tree = Value::try_from(scene).map_err(Error::new)?;
    shorten(&mut tree);
    Ok(tree)
}

pub(super) fn from_tree(tree: &Value) -> Result<Scene> {
    let scene: Scene = tree.clone().try_into().map_err(|error: toml::de::Error| explain(error.message()))?;
    check(tree, &scene).map_err(|invalid| Error::new(invalid.cause))?;
    check_version(i64::from(scene.version))?;
    Ok(scene)
}

/// Refuses numbers that cannot be drawn with, and lists of which serde silently took only the start.
pub(super) fn check(given: &Value, scene: &Scene) -> std::result::Result<(), Invalid> {
    fn walk(key: &str, given: &Value, kept: Option<&Value>) -> std::result::Result<(), Invalid> {
        let invalid = |cause: String| Err(Invalid { key: key.trim_start_matches('.').to_owned(), cause });
        match (given, kept) {
            (Value::Float(_) | Value::Integer(_), _) => {
                let size = given.as_float().or(given.as_integer().map(|whole| whole as f64)).unwrap_or_default().abs();
                if size <= limits::LARGEST_NUMBER {
                    Ok(())
                } else {
                    invalid(format!("a number must be finite and within ±{:e}", limits::LARGEST_NUMBER))
                }
            }
            (Value::Array(items), Some(Value::Array(kept))) if items.len() != kept.len() => {
                invalid(format!("expected {} numbers, and found {}", kept.len(), items.len()))
            }
            (Value::Array(items), Some(Value::Table(_))) => {
                invalid(format!("expected a table of keys, and found a list of {}", items.len()))
            }
            (Value::Array(items), _) => items.iter().enumerate().try_for_each(|(index, item)| {
                walk(&format!("{key}.{index}"), item, kept.and_then(|kept| kept.get(index)))
            }),
            (Value::Table(table), _) => table.iter().try_for_each(|(name, item)| {
                walk(&format!("{key}.{name}"), item, kept.and_then(|kept| kept.get(name)))
            }),
            _ => Ok(()),
        }
    }
    walk("", given, Value::try_from(scene).ok().as_ref())?;
    scene.validate()
}

/// The name that serde did not know, and the nearest one that it does.
pub(super) fn misspelling(message: &str) -> Option<(&str, &str)> {
    let mut names = message.strip_prefix("unknown ")?.split('`').skip(1).step_by(2);
    let unknown = names.next()?;
    Some((unknown, nearest_name(unknown, names)?))
}

/// serde's message in a scene file's words.
pub(super) fn explain(message: &str) -> Error {
    let plain = message.trim().replace("unknown field", "unknown key").replace("unknown variant", "unknown value");
    let plain = plain.replace("f32 values", "numbers").replace("f32", "a number").replace("u32", "a whole number");
    match (misspelling(message), plain.split_once(", expected")) {
        (Some((_, nearest)), Some((unknown, expected))) => {
            Error::new(format!("{unknown}; did you mean `{nearest}`? Expected{expected}"))
        }
        _ => Error::new(plain),
    }
}

/// A TOML value; or else text, which a shell has usually stripped of its quotes.
fn parse_value(text: &str, is_list: bool) -> Value {
    match text.trim().parse() {
        Ok(value @ Value::Array(_)) => value,
        _ if is_list || text.starts_with('[') => {
            let items = text.trim_matches(['[', ']', ' ']).split(',').filter(|item| !item.trim().is_empty());
            Value::Array(items.map(|item| parse_value(item.trim_matches(['[', ' ']), false)).collect())
        }
        Ok(value) => value,
        Err(_) => text.parse().map_or_else(|_| Value::String(text.to_owned()), Value::Float),
    }
}

/// The value at a dotted key. Tables on the way are made, and a list may grow by one.
pub(super) fn slot<'a>(mut value: &'a mut Value, key: &str) -> Result<&'a mut Value> {
    let mut parts = key.split('.').peekable();
    limits::NESTING.check(parts.clone().count() / 3)?;
    while let Some(part) = parts.next() {
        let holds_list = parts.peek().is_some_and(|next| next.parse::<usize>().is_ok());
        let blank = if holds_list { Value::Array(Vec::new()) } else { Value::Table(toml::Table::new()) };
        value = match (value, part.parse::<usize>()) {
            (Value::Table(table), _) => table.entry(part).or_insert(blank),
            (Value::Array(items), index) => {
                let Some(index) = index.ok().filter(|&index| index <= items.len()) else {
                    refuse!("expected a number from 0 to {} in place of `{part}`", items.len());
                };
                items.extend((index == items.len()).then_some(blank));
                &mut items[index]
            }
            _ => refuse!("there is no `{part}` inside a plain value"),
        };
    }
    Ok(value)
}

/// Applies `key=value`. A path in it is relative to the working directory.
pub fn apply_setting(scene: &Scene, setting: &str) -> Result<Scene> {
    let apply = || {
        let Some((key, text)) = setting.split_once('=') else {
            refuse!("expected key=value, such as render.mode=wireframe")
        };
        let mut tree = to_tree(scene)?;
        let place = slot(&mut tree, key.trim())?;
        *place = parse_value(text, place.is_array() && !key.ends_with("scale") || key.ends_with("faces"));
        let mut edited = from_tree(&tree)?;
        edited.for_each_path_mut(|path| *path = file::absolute_text(path.as_ref()));
        Ok(edited)
    };
    apply().map_err(|error| Error::new(format!("--set {setting}: {error}")))
}

pub(super) fn check_version(version: i64) -> Result<()> {
    if version > i64::from(FORMAT_VERSION) {
        refuse!(
            "this is scene format version {version}, from a later close2gl; this one reads version {FORMAT_VERSION}"
        );
    }
    if version < 1 {
        refuse!("there is no scene format version {version}; the first is 1");
    }
    Ok(())
}
