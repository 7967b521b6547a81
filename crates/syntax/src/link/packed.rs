//! Version 1 of the packed form. Each field is its escaped name, a space, its value's length in
//! bytes, a newline and the value. All of them are one zlib stream, in URL-safe Base64 with no padding.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::{
    TINFL_FLAG_PARSE_ZLIB_HEADER, TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF,
};
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use super::parameters::{escape, unescape};
use super::{Field, MAX_INFLATED, Problem};

pub(super) fn write(fields: &[Field]) -> String {
    let mut text = String::new();
    for (name, value) in fields {
        _ = write!(text, "{} {}\n{value}", escape(name), value.len());
    }
    URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text.as_bytes(), 9))
}

pub(super) fn read(text: &str, problems: &mut Vec<Problem>) -> Vec<Field> {
    let (bytes, problem) = inflate(&from_base64(text));
    let mut rest = &bytes[..];
    let mut fields = Vec::new();
    while let Some((name, length, after)) = header(rest) {
        let Some((value, after)) = after.split_at_checked(length) else {
            fields.extend(remains(name, after).filter(|_| problem != Some(Problem::TooLarge)));
            break;
        };
        fields.push((name, String::from_utf8_lossy(value).into_owned()));
        rest = after;
    }
    problems.extend(problem.or((!rest.is_empty()).then_some(Problem::Damaged)));
    fields
}

/// Skips the gaps that mail adds, and stops at the full stop or bracket that follows a link in a sentence.
fn from_base64(text: &str) -> Vec<u8> {
    let digits = text
        .bytes()
        .filter(|byte| !byte.is_ascii_whitespace())
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte));
    let mut digits: Vec<u8> = digits.collect();
    let whole_bytes = digits.len() * 3 / 4;
    digits.resize(digits.len().next_multiple_of(4), b'A');
    let mut bytes = URL_SAFE_NO_PAD.decode(digits).unwrap_or_default();
    bytes.truncate(whole_bytes);
    bytes
}

/// As much as the stream holds, even if it ends early.
fn inflate(mut stream: &[u8]) -> (Vec<u8>, Option<Problem>) {
    let mut decompressor = Box::<DecompressorOxide>::default();
    let mut bytes = vec![0; 1 << 12];
    let mut length = 0;
    loop {
        let flags = TINFL_FLAG_PARSE_ZLIB_HEADER | TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        let (status, read, written) = decompress(&mut decompressor, stream, &mut bytes, length, flags);
        stream = &stream[read..];
        length += written;
        let problem = match status {
            TINFLStatus::HasMoreOutput if bytes.len() < MAX_INFLATED => {
                bytes.resize(MAX_INFLATED.min(bytes.len() * 4), 0);
                continue;
            }
            TINFLStatus::Done => None,
            TINFLStatus::HasMoreOutput => Some(Problem::TooLarge),
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => Some(Problem::CutShort),
            _ => Some(Problem::Damaged),
        };
        bytes.truncate(length);
        return (bytes, problem);
    }
}

fn header(bytes: &[u8]) -> Option<(String, usize, &[u8])> {
    let end = bytes.iter().position(|&byte| byte == b'\n')?;
    let (name, length) = str::from_utf8(&bytes[..end]).ok()?.split_once(' ')?;
    Some((unescape(name), length.parse().ok()?, &bytes[end + 1..]))
}

/// The start of a program or of a run is worth having. Half of anything else would mislead.
fn remains(name: String, bytes: &[u8]) -> Option<Field> {
    let text = bytes.utf8_chunks().next()?.valid();
    let kept = match name.as_str() {
        "source" => text,
        "steps" => text.rsplit_once(',')?.0,
        _ => return None,
    };
    Some((name, kept.to_owned()))
}
