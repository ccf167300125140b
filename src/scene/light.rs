//! Directional and point lights.

use super::Shadow;
use glam::{Vec3, Vec4};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Light {
    /// Towards the light. Ignored when there is a position.
    pub direction: Vec3,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<Vec3>,
    pub color: Vec3,
    /// Constant, linear and quadratic in the distance; point lights only.
    pub attenuation: Vec3,
    pub enabled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shadow: Option<Shadow>,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            direction: Vec3::new(-1.0, 1.0, 0.8),
            position: None,
            color: Vec3::ONE,
            attenuation: Vec3::X,
            enabled: true,
            shadow: None,
        }
    }
}

impl Light {
    /// Where the light is, as a homogeneous point: a unit direction has w = 0, a position w = 1.
    pub fn place(&self) -> Vec4 {
        self.position.map_or(self.direction.normalize_or_zero().extend(0.0), |position| position.extend(1.0))
    }
}
