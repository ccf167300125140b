//! Settings with a few named values. One declaration gives the file's spelling, the widget's label and its tooltip.

pub trait Choice: Copy + PartialEq + 'static {
    const ALL: &'static [Self];
    /// The spelling in scene files and on the command line.
    fn key(self) -> &'static str;
    fn label(self) -> &'static str;
    fn help(self) -> &'static str;
}

/// Declares a [`Choice`]. Each row is `Variant = "key", "Label", "Help";` and the first is the default.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $key:literal, $label:literal, $help:literal;)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $(#[doc = $help] #[serde(rename = $key)] $variant),+
        }

        impl $crate::scene::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            fn key(self) -> &'static str {
                match self { $(Self::$variant => $key),+ }
            }
            fn label(self) -> &'static str {
                match self { $(Self::$variant => $label),+ }
            }
            fn help(self) -> &'static str {
                match self { $(Self::$variant => $help),+ }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                <Self as $crate::scene::Choice>::ALL[0]
            }
        }
    };
}
pub(super) use choice;
