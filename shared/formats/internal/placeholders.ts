import { getValueAt, isList, isMapping, setOwn, type Mapping, type ValuePath } from '../../core/values.ts';
import { formatFieldPath, isHttpUrl } from '../../platform/validation.ts';
import { quoteText, type ManifestReading } from '../reading.ts';

export const PLACEHOLDER_KEYS = ['$text', '$yaml', '$json'];

interface Placeholder {
  path: ValuePath;
  key: string;
  target: unknown;
}

/** A placeholder is a mapping whose only key is `$text`, `$yaml` or `$json`. */
export function findPlaceholders(value: unknown, path: ValuePath = []): Placeholder[] {
  if (isList(value)) return value.flatMap((item, index) => findWithin(item, path, index));
  if (!isMapping(value)) return [];
  const keys = Object.keys(value);
  const [key = ''] = keys;
  if (keys.length === 1 && PLACEHOLDER_KEYS.includes(key)) return [{ path, key, target: value[key] }];
  return keys.flatMap((each) => findWithin(value[each], path, each));
}

const findWithin = (value: unknown, path: ValuePath, key: string | number) =>
  typeof value === 'object' ? findPlaceholders(value, [...path, key]) : [];

async function readContent({ includes }: ManifestReading, key: string, target: string) {
  if (key !== '$text') return includes.readData(target);
  const file = await includes.read(target);
  return 'text' in file ? { value: file.text } : file;
}

/** A definition is always text. Where only its address is known, the portal can still link to it. */
function setDefinitionAside(reading: ManifestReading, target: unknown): void {
  const spec = reading.value.spec as Mapping;
  delete spec.definition;
  if (typeof target === 'string' && isHttpUrl(target)) spec.definition_url = target;
}

/** Replaces the placeholders under `root` by their files. One that cannot be read stays, with a diagnostic. */
export async function resolvePlaceholders(reading: ManifestReading, root: ValuePath = []): Promise<void> {
  const placeholders = findPlaceholders(getValueAt(reading.value, root), root);
  const contents = await Promise.all(
    placeholders.map(async ({ key, target }) =>
      typeof target === 'string' && /^[^\n]+$/.test(target.trim())
        ? readContent(reading, key, target.trim())
        : undefined,
    ),
  );
  placeholders.forEach(({ path, key, target }, index) => {
    const content = contents[index];
    if (content && 'value' in content) {
      setOwn(getValueAt(reading.value, path.slice(0, -1)) as object, path.at(-1) ?? '', content.value);
      return;
    }
    reading.markReported(path);
    if (formatFieldPath(path) === 'spec.definition') setDefinitionAside(reading, target);
    if (content)
      reading.warn(
        path,
        `was not filled in: the ${key} file ${quoteText(String(target))} ${content.problem}`,
      );
    else
      reading.error(path, `has a ${key} that is not a path`, `To give the content itself, leave out ${key}.`);
  });
}
