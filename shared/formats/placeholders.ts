import { isList, isMapping, setOwn, valueAt, type Mapping, type Path } from '../core/values.ts';
import { fieldName, isHttpUrl } from '../platform/validation.ts';
import { quoted, type Reading } from './reading.ts';

export const PLACEHOLDER_KEYS = ['$text', '$yaml', '$json'];

interface Placeholder {
  path: Path;
  key: string;
  target: unknown;
}

/** A placeholder is a mapping whose only key is `$text`, `$yaml` or `$json`. */
export function findPlaceholders(value: unknown, path: Path = []): Placeholder[] {
  if (isList(value)) return value.flatMap((item, index) => within(item, path, index));
  if (!isMapping(value)) return [];
  const keys = Object.keys(value);
  const [key = ''] = keys;
  if (keys.length === 1 && PLACEHOLDER_KEYS.includes(key)) return [{ path, key, target: value[key] }];
  return keys.flatMap((each) => within(value[each], path, each));
}

const within = (value: unknown, path: Path, key: string | number) =>
  typeof value === 'object' ? findPlaceholders(value, [...path, key]) : [];

async function contentOf({ includes }: Reading, key: string, target: string) {
  if (key !== '$text') return includes.readData(target);
  const file = await includes.read(target);
  return 'text' in file ? { value: file.text } : file;
}

/** A definition is always text. Where only its address is known, the portal can still link to it. */
function setDefinitionAside(reading: Reading, target: unknown): void {
  const spec = reading.value.spec as Mapping;
  delete spec.definition;
  if (typeof target === 'string' && isHttpUrl(target)) spec.definition_url = target;
}

/** Replaces the placeholders under `root` by their files. One that cannot be read stays, with a diagnostic. */
export async function resolvePlaceholders(reading: Reading, root: Path = []): Promise<void> {
  const placeholders = findPlaceholders(valueAt(reading.value, root), root);
  const contents = await Promise.all(
    placeholders.map(async ({ key, target }) =>
      typeof target === 'string' && /^[^\n]+$/.test(target.trim())
        ? contentOf(reading, key, target.trim())
        : undefined,
    ),
  );
  placeholders.forEach(({ path, key, target }, index) => {
    const content = contents[index];
    if (content && 'value' in content) {
      setOwn(valueAt(reading.value, path.slice(0, -1)) as object, path.at(-1) ?? '', content.value);
      return;
    }
    reading.excuse(path);
    if (fieldName(path) === 'spec.definition') setDefinitionAside(reading, target);
    if (content)
      reading.warn(path, `was not filled in: the ${key} file ${quoted(String(target))} ${content.problem}`);
    else
      reading.error(path, `has a ${key} that is not a path`, `To give the content itself, leave out ${key}.`);
  });
}
