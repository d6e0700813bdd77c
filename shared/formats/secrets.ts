/** Gantry's `connectionString` and its value: quoted, or else to the end of the line with the lines nested under it. */
const CONNECTION_STRING =
  /(connectionString["']?[ \t]*:)[ \t]*("(?:[^"\\]|\\.){0,10000}"|'(?:[^']|''){0,10000}'(?!')|.*)/g;
const getIndent = (line: string) => line.search(/\S|$/);

/** A manifest's text as it may be stored and shown. Every line keeps its number. */
export function redactSecrets(text: string): string {
  if (!text.includes('connectionString')) return text;
  const lines = text
    .replace(
      CONNECTION_STRING,
      (_, key: string, value: string) => `${key} "[redacted]"${value.replace(/[^\n]/g, '')}`,
    )
    .split('\n');
  let keyIndent = Infinity;
  return lines
    .map((line) => {
      if (getIndent(line) > keyIndent || line.trim() === '') return line.trim() ? '' : line;
      keyIndent = /^\s*["']?connectionString/.test(line) ? getIndent(line) : Infinity;
      return line;
    })
    .join('\n');
}
