import { isMap, isNode, isScalar, type Pair, type YAMLMap } from 'yaml';
import { toYaml } from '../../../formats/yaml.ts';

const nest = (keys: string[], value: unknown) => keys.reduceRight((inner, key) => ({ [key]: inner }), value);

/** Where a pair stands, without the blank space after it. */
function getSpan(text: string, { key, value }: Pair): [start: number, end: number] {
  const [start = 0, keyEnd = 0] = (isNode(key) && key.range) || [];
  const end = (isNode(value) && value.range?.[1]) || keyEnd;
  return [start, start + text.slice(start, end).trimEnd().length];
}

/**
 * `text` with `value` at `path` under `map`, which was parsed from it. The rest stays byte for byte, which
 * parsing and printing would not give: comments, order, quotes, indentation and line ends.
 */
export function spliceValue(
  text: string,
  map: YAMLMap,
  [key = '', ...rest]: string[],
  value: unknown,
): string {
  const pair = map.items.find((item) => isScalar(item.key) && item.key.value === key);
  if (rest.length > 0 && isMap(pair?.value) && pair.value.items.length > 0)
    return spliceValue(text, pair.value, rest, value);

  const anchor = pair ?? map.items.at(-1);
  if (!anchor) return text;
  const [start, end] = getSpan(text, anchor);
  const lead = text.slice(text.lastIndexOf('\n', start) + 1, start).replace('\uFEFF', '');
  const lineBreak = `${text.includes('\r\n') ? '\r\n' : '\n'}${lead.replace(/[^\t]/g, ' ')}`;
  const written = map.flow
    ? `${JSON.stringify(key)}: ${JSON.stringify(nest(rest, value))}`
    : toYaml(nest([key, ...rest], value))
        .trimEnd()
        .replaceAll('\n', lineBreak);

  if (pair) return text.slice(0, start) + written + text.slice(end);
  if (map.flow) return `${text.slice(0, end)},${lead.trim() ? ' ' : lineBreak}${written}${text.slice(end)}`;
  const lineEnd = end + text.slice(end).search(/\r?\n|$/);
  return text.slice(0, lineEnd) + lineBreak + written + text.slice(lineEnd);
}
