//! The numbers of the TIFF tags and values in use. EXIF shares them.

pub(super) const SUBFILE_TYPE: u16 = 254;
pub(super) const OLD_SUBFILE_TYPE: u16 = 255;
pub(super) const WIDTH: u16 = 256;
pub(super) const HEIGHT: u16 = 257;
pub(super) const BITS_PER_SAMPLE: u16 = 258;
pub(super) const COMPRESSION: u16 = 259;
pub(super) const PHOTOMETRIC: u16 = 262;
pub(super) const FILL_ORDER: u16 = 266;
pub(super) const DESCRIPTION: u16 = 270;
pub(super) const MAKE: u16 = 271;
pub(super) const MODEL: u16 = 272;
pub(super) const STRIP_OFFSETS: u16 = 273;
pub(super) const ORIENTATION: u16 = 274;
pub(super) const SAMPLES_PER_PIXEL: u16 = 277;
pub(super) const ROWS_PER_STRIP: u16 = 278;
pub(super) const STRIP_BYTES: u16 = 279;
pub(super) const X_RESOLUTION: u16 = 282;
pub(super) const Y_RESOLUTION: u16 = 283;
pub(super) const PLANAR: u16 = 284;
pub(super) const GROUP_3_OPTIONS: u16 = 292;
pub(super) const RESOLUTION_UNIT: u16 = 296;
pub(super) const SOFTWARE: u16 = 305;
pub(super) const DATE: u16 = 306;
pub(super) const ARTIST: u16 = 315;
pub(super) const PREDICTOR: u16 = 317;
pub(super) const COLOR_MAP: u16 = 320;
pub(super) const TILE_WIDTH: u16 = 322;
pub(super) const TILE_HEIGHT: u16 = 323;
pub(super) const TILE_OFFSETS: u16 = 324;
pub(super) const TILE_BYTES: u16 = 325;
pub(super) const SUBDIRECTORIES: u16 = 330;
pub(super) const INK_SET: u16 = 332;
pub(super) const DOT_RANGE: u16 = 336;
pub(super) const EXTRA_SAMPLES: u16 = 338;
pub(super) const SAMPLE_FORMAT: u16 = 339;
pub(super) const JPEG_TABLES: u16 = 347;
pub(super) const XMP: u16 = 700;
pub(super) const VOLUME_DEPTH: u16 = 32997;
pub(super) const TILE_DEPTH: u16 = 32998;
pub(super) const COPYRIGHT: u16 = 33432;
pub(super) const METAMORPH_PLANES: u16 = 33629;
pub(super) const IPTC: u16 = 33723;
pub(super) const PHOTOSHOP: u16 = 34377;
pub(super) const EXIF: u16 = 34665;
pub(super) const ICC_PROFILE: u16 = 34675;
pub(super) const GPS: u16 = 34853;
pub(super) const DATE_TAKEN: u16 = 36867;
pub(super) const SUBJECT_AREA: u16 = 37396;
pub(super) const MAKER_NOTE: u16 = 37500;
pub(super) const EXIF_WIDTH: u16 = 40962;
pub(super) const EXIF_HEIGHT: u16 = 40963;
pub(super) const INTEROPERABILITY: u16 = 40965;
pub(super) const SUBJECT_LOCATION: u16 = 41492;
pub(super) const GDAL_METADATA: u16 = 42112;
pub(super) const GDAL_NO_DATA: u16 = 42113;
pub(super) const DNG_VERSION: u16 = 50706;
pub(super) const IMAGEJ_LENGTHS: u16 = 50838;
pub(super) const IMAGEJ_METADATA: u16 = 50839;

/// GeoTIFF's pixel scale, two transforms and tie points, its keys with their numbers and text, and a camera model.
pub(super) const MAP: [u16; 8] = [33550, 33920, 34264, 33922, 34735, 34736, 34737, 50844];
/// A page's resolution, name, position and number, which do not call for EXIF in another format.
pub(super) const OF_PAGES: [u16; 7] = [X_RESOLUTION, Y_RESOLUTION, RESOLUTION_UNIT, 285, 286, 287, 297];

/// The types of a tag's values.
pub(super) mod field_type {
    pub(crate) const BYTE: u16 = 1;
    pub(crate) const TEXT: u16 = 2;
    pub(crate) const SHORT: u16 = 3;
    pub(crate) const LONG: u16 = 4;
    pub(crate) const FRACTION: u16 = 5;
    pub(crate) const BYTES: u16 = 7;
    pub(crate) const SIGNED_FRACTION: u16 = 10;
    pub(crate) const FLOAT: u16 = 11;
    pub(crate) const DOUBLE: u16 = 12;
    pub(crate) const DIRECTORY: u16 = 13;
    /// BigTIFF's integers of 64 bits.
    pub(crate) const WIDE: u16 = 16;
    pub(crate) const UTF_8: u16 = 129;
}

/// Flags of [`SUBFILE_TYPE`].
pub(super) mod subfile {
    pub(crate) const REDUCED: u64 = 1;
    pub(crate) const MASK: u64 = 4;
    /// A value of [`super::OLD_SUBFILE_TYPE`].
    pub(crate) const OLD_REDUCED: u64 = 2;
}

/// Values of [`PHOTOMETRIC`].
pub(super) mod photometric {
    pub(crate) const WHITE_IS_ZERO: u64 = 0;
    pub(crate) const BLACK_IS_ZERO: u64 = 1;
    pub(crate) const RGB: u64 = 2;
    pub(crate) const PALETTE: u64 = 3;
    pub(crate) const MASK: u64 = 4;
    pub(crate) const CMYK: u64 = 5;
    pub(crate) const YCBCR: u64 = 6;
    pub(crate) const SENSOR_MOSAIC: u64 = 32803;
    pub(crate) const LOG_L: u64 = 32844;
    pub(crate) const LOG_LUV: u64 = 32845;
    pub(crate) const SENSOR_LINEAR: u64 = 34892;
}

/// Values of [`SAMPLE_FORMAT`].
pub(super) mod sample_format {
    pub(crate) const UNSIGNED: u64 = 1;
    pub(crate) const SIGNED: u64 = 2;
    pub(crate) const FLOAT: u64 = 3;
    /// It says nothing, and is read as unsigned.
    pub(crate) const UNDEFINED: u64 = 4;
    pub(crate) const COMPLEX_SIGNED: u64 = 5;
    pub(crate) const COMPLEX_FLOAT: u64 = 6;
}

/// Values of [`EXTRA_SAMPLES`].
pub(super) mod extra_sample {
    pub(crate) const PREMULTIPLIED_ALPHA: u64 = 1;
    pub(crate) const ALPHA: u64 = 2;
}

/// Values of [`RESOLUTION_UNIT`].
pub(super) mod unit {
    pub(crate) const NONE: u64 = 1;
    pub(crate) const INCH: u64 = 2;
    pub(crate) const CENTIMETRE: u64 = 3;
}
