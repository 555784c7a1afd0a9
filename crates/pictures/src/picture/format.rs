//! The formats that can be written, and the depths that each one holds.

use std::fmt;

use crate::Error;

/// The precision of a file's samples, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Depth {
    Eight,
    Sixteen,
    Float,
    /// 64-bit floats, which hold integers of more than 16 bits too. It is kept, and cannot be asked for.
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Format {
    Png,
    Jpeg,
    Tiff,
    Fits,
}

impl Depth {
    pub fn bytes(self) -> usize {
        match self {
            Self::Eight => 1,
            Self::Sixteen => 2,
            Self::Float => 4,
            Self::Double => 8,
        }
    }
}

impl Format {
    /// The format that an extension names, given without its dot and in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "png" => Some(Self::Png),
            "jpg" | "jpeg" | "jpe" | "jfif" => Some(Self::Jpeg),
            "tif" | "tiff" | "btf" | "tf8" => Some(Self::Tiff),
            "fits" | "fit" | "fts" => Some(Self::Fits),
            _ => None,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpeg => "jpg",
            Self::Tiff => "tiff",
            Self::Fits => "fits",
        }
    }

    /// Whether it is made for data: any number of planes, and any type of number. The others hold one picture.
    pub fn holds_data(self) -> bool {
        matches!(self, Self::Tiff | Self::Fits)
    }

    /// The format holds this depth and every lower one.
    pub fn deepest(self) -> Depth {
        match self {
            Self::Jpeg => Depth::Eight,
            Self::Png => Depth::Sixteen,
            Self::Tiff | Self::Fits => Depth::Double,
        }
    }

    pub fn check_depth(self, depth: Depth) -> Result<(), Error> {
        if depth <= self.deepest() {
            return Ok(());
        }
        let others = if depth >= Depth::Float { "TIFF" } else { "PNG or TIFF" };
        Err(Error::Setting(format!(
            "{self} cannot hold {depth} samples. Write {others}, or ask for {} samples.",
            self.deepest()
        )))
    }
}

impl fmt::Display for Depth {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Eight => "8-bit",
            Self::Sixteen => "16-bit",
            Self::Float => "float",
            Self::Double => "64-bit float",
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Png => "PNG",
            Self::Jpeg => "JPEG",
            Self::Tiff => "TIFF",
            Self::Fits => "FITS",
        })
    }
}
