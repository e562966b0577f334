//! The frame of a web page that is one file and loads nothing else.

use std::io::{self, Write};

use serde::Serialize;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("common.js");

/// What a page adds to the common style and script.
pub struct Page {
    pub title: &'static str,
    pub style: &'static str,
    pub body: &'static str,
    pub scripts: &'static [&'static str],
}

impl Page {
    /// The scripts find `data` under that name. `bulk` may write markup that is too large for JSON.
    pub fn write<W: Write>(
        &self,
        data: &impl Serialize,
        out: &mut W,
        bulk: impl FnOnce(&mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let Self { title, style, body, scripts } = self;
        write!(
            out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{STYLE}{style}</style>
</head>
<body>
{body}<script id="data" type="application/json">"#
        )?;
        // Users' text reaches the page only as this JSON.
        crate::io::json::write_for_page(data, out)?;
        out.write_all(b"</script>\n")?;
        bulk(out)?;
        let scripts = scripts.join("\n");
        write!(out, "<script type=\"module\">\n{SCRIPT}\n{scripts}</script>\n</body>\n</html>\n")
    }
}
