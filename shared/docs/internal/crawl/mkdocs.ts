import { parseDocument } from 'yaml';
import { isList, isMapping } from '../../../core/values.ts';
import { hasScheme } from '../../../formats/paths.ts';
import { getErrorMessage } from '../../../platform/errors.ts';
import { docsLimits } from '../../../platform/limits/docs.ts';
import type { OutlineItem } from '../site.ts';

export interface MkDocsConfig {
  docs_dir?: string;
  /** Its paths start from `docs_dir`. */
  nav?: OutlineItem[];
  /** Why the file could not be read. */
  fault?: string;
}

function toOutlineItems(entry: unknown, depth: number, title?: string): OutlineItem[] {
  if (depth >= docsLimits.depth) return [];
  if (typeof entry === 'string') {
    if (/^https?:\/\//i.test(entry)) return [{ depth, title: title ?? entry, url: entry }];
    return hasScheme(entry) ? [] : [{ depth, title, path: entry }];
  }
  if (title !== undefined) return [{ depth, title }, ...toOutlineItems(entry, depth + 1)];
  if (isList(entry)) return entry.flatMap((each) => (isList(each) ? [] : toOutlineItems(each, depth)));
  if (!isMapping(entry)) return [];
  return Object.entries(entry).flatMap(([key, value]) =>
    toOutlineItems(value, depth, key.slice(0, docsLimits.titleLength)),
  );
}

/** Reads mkdocs.yml as data. Its plugins, and tags such as `!!python/name:`, mean nothing here. */
export function readMkDocs(text: string): MkDocsConfig {
  try {
    const document = parseDocument(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    const [error] = document.errors;
    if (error) throw error;
    const settings: unknown = document.toJS();
    if (!isMapping(settings)) return {};
    const { docs_dir, nav = settings.pages } = settings;
    return {
      docs_dir: typeof docs_dir === 'string' ? docs_dir : undefined,
      nav: nav ? toOutlineItems(nav, 0).slice(0, docsLimits.docsPerRepository) : undefined,
    };
  } catch (error) {
    return { fault: getErrorMessage(error).split(/:?\n/)[0] };
  }
}
