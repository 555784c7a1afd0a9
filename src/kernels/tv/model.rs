//! How each model of total variation groups the edges.

use crate::kernels::layout::{Edge, Footprint, Shape};

/// A way to group the grid's edges. The regulariser is the sum of the Huber norms of the groups' differences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// The edges of an even or odd 2×2 square.
    Squares,
    /// The right and down edges of a pixel.
    Isotropic,
    /// One edge.
    Anisotropic,
}

impl Model {
    /// The radius of the ball that a group's dual variable ξ stays in.
    pub(crate) fn radius(self) -> f64 {
        if self == Self::Squares { std::f64::consts::SQRT_2 } else { 1.0 }
    }

    /// An upper bound on the number of groups.
    pub(crate) fn groups(self, Shape { width, height, .. }: Shape) -> usize {
        match self {
            Self::Squares => 2 * (width / 2 + 1) * (height / 2 + 1),
            Self::Isotropic => width * height,
            Self::Anisotropic => 2 * width * height,
        }
    }

    /// The pixels of a group that starts with a horizontal edge, and of one that does not, if there are any.
    pub(crate) fn footprints(self) -> &'static [Footprint] {
        match self {
            Self::Squares => &[&[(0, 0), (0, 1), (1, 0), (1, 1)]],
            Self::Isotropic => &[&[(0, 0), (0, 1), (1, 0)]],
            Self::Anisotropic => &[&[(0, 0), (0, 1)], &[(0, 0), (1, 0)]],
        }
    }

    /// The eight lines of edges in a strip, ordered so that each group's edges are adjacent.
    #[inline(always)]
    pub(super) fn edges(self, strip: usize) -> [Edge; 8] {
        let y = 2 * strip as isize;
        std::array::from_fn(|index| match self {
            Self::Isotropic => {
                let pixel = (y - (index as isize >> 2), index as isize >> 1 & 1);
                if index % 2 == 0 { Edge::right_of(pixel) } else { Edge::below(pixel) }
            }
            Self::Squares | Self::Anisotropic => Edge::around(index / 4, strip)[index % 4],
        })
    }
}

/// Evaluates `$body` with the constant `$size` bound to the number of edges in one of the model's groups.
macro_rules! with_group_size {
    ($model:expr, $size:ident => $body:expr) => {
        match $model {
            $crate::kernels::tv::model::Model::Squares => {
                const $size: usize = 4;
                $body
            }
            $crate::kernels::tv::model::Model::Isotropic => {
                const $size: usize = 2;
                $body
            }
            $crate::kernels::tv::model::Model::Anisotropic => {
                const $size: usize = 1;
                $body
            }
        }
    };
}
pub(super) use with_group_size;
