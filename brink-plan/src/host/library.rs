//! The library of formats: the layouts that `formats::NAME` stands for.

macro_rules! formats {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../formats/", $name, ".brink")))),*] };
}

/// The name and the source of each, by name.
pub const FORMATS: &[(&str, &str)] = formats![
    "android_boot" "cpio" "dfu" "dfuse" "esp_app" "esp_partitions" "fip"
    "gpt" "lpc" "mbr" "mcuboot" "rp2040_boot2" "uboot_env" "uimage"
];

/// The source of the format `name`, or what to say if there is none.
pub fn source(name: &str) -> Result<&'static str, String> {
    FORMATS.iter().find(|(known, _)| *known == name).map(|(_, source)| *source).ok_or_else(|| {
        let names = Vec::from_iter(FORMATS.iter().map(|(name, _)| *name));
        format!("there is no format `{name}`; there are {}", names.join(", "))
    })
}
