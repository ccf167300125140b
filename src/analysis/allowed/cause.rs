//! The freedoms that OpenGL gives an implementation, by name and in words.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Filtering,
    Precision,
    Undefined,
    MipLevel,
    Anisotropy,
    Depth,
    Edge,
    Line,
    Point,
    Tessellation,
    Shadow,
}

/// What is said of one pixel. A later one is graver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ruling {
    /// It does not differ.
    Alike,
    Allowed(Cause),
    /// No correct implementation draws this.
    Wrong,
}

impl Cause {
    pub const ALL: [Self; 11] = [
        Self::Edge,
        Self::Depth,
        Self::MipLevel,
        Self::Filtering,
        Self::Line,
        Self::Point,
        Self::Tessellation,
        Self::Anisotropy,
        Self::Shadow,
        Self::Precision,
        Self::Undefined,
    ];

    /// Its name in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Edge => "edge",
            Self::Depth => "depth",
            Self::MipLevel => "mip-level",
            Self::Filtering => "filtering",
            Self::Line => "line",
            Self::Point => "point",
            Self::Tessellation => "tessellation",
            Self::Anisotropy => "anisotropy",
            Self::Shadow => "shadow",
            Self::Precision => "precision",
            Self::Undefined => "undefined",
        }
    }

    pub fn label(self) -> String {
        self.key().replace('-', " ")
    }

    /// What a correct implementation may do.
    pub fn freedom(self) -> &'static str {
        match self {
            Self::Edge => "A vertex may move by 1/16 pixel, and a centre exactly on an edge may go to either triangle.",
            Self::Depth => "Either of two surfaces may win where a 16-bit depth buffer cannot tell them apart.",
            Self::MipLevel => {
                "The pixel's size on the texture may be estimated roughly, and two levels mixed unevenly."
            }
            Self::Filtering => "Weights and blended texels may be rounded or not, and a tie may go to either texel.",
            Self::Line => "A line may lie a pixel off, and show either triangle's copy of a shared edge.",
            Self::Point => "A point may lie a pixel off, and one that clipping made may be left out.",
            Self::Tessellation => "OpenGL fixes a patch's vertices, but not the diagonals that join them.",
            Self::Anisotropy => {
                "An anisotropic filter may weigh the texels in and round the pixel's footprint as it likes."
            }
            Self::Precision => {
                "GLSL lets a driver approximate `sin`, `pow` and the like, and take one derivative for a quad."
            }
            Self::Undefined => {
                "GLSL leaves a result undefined here, so any colour is right. The shader's debugger names the line."
            }
            Self::Shadow => {
                "A shadow map is a picture too: its edges may move by 1/16 texel, and its depths by a 16-bit step."
            }
        }
    }

    /// What the other renderer did, to follow its name.
    pub fn deed(self) -> &'static str {
        match self {
            Self::Edge => "placed the triangles' corners a little differently",
            Self::Depth => "let the other of two surfaces win",
            Self::MipLevel => "took another mip level",
            Self::Filtering => "rounded the texture filter differently",
            Self::Line => "drew a line a little differently",
            Self::Point => "drew a point a little differently",
            Self::Tessellation => "joined the tessellated vertices by other diagonals",
            Self::Anisotropy => "weighed the texels along the footprint differently",
            Self::Precision => "rounded the shader's arithmetic differently",
            Self::Undefined => "gave another value to what is undefined",
            Self::Shadow => "drew or read the shadow map a little differently",
        }
    }
}
