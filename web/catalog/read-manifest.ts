/** More would freeze the text box. */
const MAX_MEGABYTES = 5;

/** A file's text, decoded as UTF-8, UTF-16 with a byte order mark, or Windows-1252. */
export async function readManifest(file: File): Promise<string> {
  if (file.size > MAX_MEGABYTES * 1024 * 1024) {
    throw new Error(`${file.name} is over ${MAX_MEGABYTES} MB. Split it, or import it with portico apply.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
