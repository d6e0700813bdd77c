import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const SNIFFED_BYTES = 4096;
const FALLBACK = 'windows-1252';
/** In bytes read as Latin-1: a run of UTF-8 sequences, or else one byte that is in none. */
const NON_ASCII =
  /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000}|[\x80-\xff]/g;

/** Without a byte-order mark, UTF-16 shows as a zero in the high byte of each ASCII character. */
function detectUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  if (!sample.includes(0)) return undefined;
  const countZeros = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [countZeros(0), countZeros(1)];
  if (Math.abs(even - odd) < sample.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function detectEncoding(bytes: Uint8Array): string {
  const startsWith = (...mark: number[]) => mark.every((byte, at) => bytes[at] === byte);
  if (startsWith(0xef, 0xbb, 0xbf)) return 'utf-8';
  if (startsWith(0xff, 0xfe, 0, 0)) return 'utf-32le';
  if (startsWith(0, 0, 0xfe, 0xff)) return 'utf-32be';
  if (startsWith(0xff, 0xfe)) return 'utf-16le';
  if (startsWith(0xfe, 0xff)) return 'utf-16be';
  return detectUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : FALLBACK);
}

const toBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** A UTF-8 file into which an older editor put a few bytes has more sound characters than broken ones. */
function isMostlyUtf8(buffer: Buffer): boolean {
  const text = buffer.toString();
  return text.replace(/[\p{ASCII}\uFFFD]+/gu, '').length > text.replace(/[^\uFFFD]+/g, '').length;
}

/** The text of a file, however an editor saved it. A byte-order mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  const [buffer, encoding] = [toBuffer(bytes), detectEncoding(bytes)];
  if (encoding !== FALLBACK || !isMostlyUtf8(buffer)) return iconv.decode(buffer, encoding);
  return buffer
    .toString('latin1')
    .replace(NON_ASCII, (run) =>
      iconv.decode(Buffer.from(run, 'latin1'), run.length > 1 ? 'utf-8' : FALLBACK),
    );
}

/**
 * The first line on which `decodeText` has probably guessed wrong. Western text has an accent here and there;
 * a whole word of them is another code page, and nothing in the file says which.
 */
export function findMisdecodedLine(bytes: Uint8Array): number | undefined {
  const buffer = toBuffer(bytes);
  if (detectEncoding(bytes) !== FALLBACK || isMostlyUtf8(buffer)) return undefined;
  const text = buffer.toString('latin1');
  const at = text.search(/[\x80-\xff]{4}|(?:[\x81-\x83][^\n]){3}/);
  return at < 0 ? undefined : text.slice(0, at).split('\n').length;
}
