import { posix } from 'node:path';
import { keyOf } from '../../core/reference.ts';
import { isList, isMapping } from '../../core/values.ts';
import type { RepositoryEntity } from '../../crawl/collector.ts';
import { resolveInRepository } from '../../formats/paths.ts';
import { digestOf } from '../../platform/digest.ts';
import type { Book, OutlineItem } from '../site.ts';
import type { MkDocs } from './mkdocs.ts';
import { outlineByFolder, section } from './outline.ts';

/** What a repository has that could be docs. */
export interface Shelf {
  repositoryUrl: string;
  /** Markdown files that are not excluded. */
  markdown: ReadonlySet<string>;
  /** By the folder that holds the mkdocs.yml. */
  mkdocs: ReadonlyMap<string, MkDocs>;
}

const README_NAMES = ['README', 'readme', 'Readme', 'ReadMe'].flatMap((name) =>
  ['md', 'MD', 'markdown', 'mdx'].map((extension) => `${name}.${extension}`),
);
const MANIFEST_FOLDER = /(^|\/)\.(shoehorn|backstage|portico|gantry|github)(\/.*)?$/;
const NOT_DOCS = /(^|\/)(node_modules|site-packages|\.[^/]+)\//;
/** When several entities share docs, the docs are called after one of these. */
const MAIN_KINDS = ['service', 'website', 'library', 'component'];

const tidy = (folder: string) => posix.normalize(folder).replace(/^\.\/?$|\/$/, '');

/** The part of the repository that a manifest describes. */
const folderOf = (manifest: string | null) =>
  tidy(posix.dirname(manifest ?? '.').replace(MANIFEST_FOLDER, ''));

function pathFrom(folder: string, target: string, repositoryUrl?: string): string | undefined {
  const path = resolveInRepository(target, { path: posix.join(folder, 'file'), repositoryUrl });
  return path === undefined ? undefined : tidy(path);
}

/** The folder that `backstage.io/techdocs-ref` names, if it is in this repository. */
function techDocsFolder({ draft, path }: RepositoryEntity, repositoryUrl: string): string | undefined {
  const reference = draft.annotations?.['backstage.io/techdocs-ref'] ?? draft.spec?.techDocsRef;
  if (typeof reference !== 'string') return undefined;
  const target = reference.trim().replace(/^(dir|url):/, '');
  return pathFrom(posix.dirname(path ?? '.'), target || '.', repositoryUrl);
}

/** The folders in which a mkdocs.yml would count. */
export const siteFolders = (entities: readonly RepositoryEntity[], repositoryUrl: string): Set<string> =>
  new Set([
    '',
    ...entities.flatMap((each) => [folderOf(each.path), techDocsFolder(each, repositoryUrl) ?? '']),
  ]);

function filesUnder(folder: string, { markdown }: Shelf): string[] {
  const prefix = folder && `${folder}/`;
  return [...markdown].filter((path) => path.startsWith(prefix) && !NOT_DOCS.test(path.slice(prefix.length)));
}

/** The pages of the docs folder that belongs to `folder`, in the order of its mkdocs.yml if there is one. */
function guidesOf(folder: string, shelf: Shelf): OutlineItem[] {
  const { docs_dir = 'docs', nav } = shelf.mkdocs.get(folder) ?? {};
  const home = pathFrom(folder, docs_dir);
  if (home === undefined) return [];
  const paths = filesUnder(home, shelf);
  const listed = (nav ?? []).flatMap((item) => {
    if (item.path === undefined) return [item];
    const path = pathFrom(home, item.path.replace(/^\/|#[^/.]*$/g, ''));
    return path && shelf.markdown.has(path) ? [{ ...item, path }] : [];
  });
  const placed = new Set(listed.map(({ path }) => path));
  const others = outlineByFolder(
    home,
    paths.filter((path) => !placed.has(path)),
  );
  return listed.some(({ path }) => path) ? [...listed, ...section('More', others)] : others;
}

/** The files that a manifest names under one key of `spec`. Formats disagree on where their paths start. */
function named({ draft, path: manifest }: RepositoryEntity, key: string, shelf: Shelf): OutlineItem[] {
  const value = draft.spec?.[key];
  const text = (field: unknown) => (typeof field === 'string' && field ? field : undefined);
  return (isList(value) ? value : [value]).flatMap((entry) => {
    const {
      path: given,
      title,
      severity,
    } = isMapping(entry) ? entry : { path: entry, title: '', severity: '' };
    const target = text(given)?.replace(/#.*/, '');
    if (!target) return [];
    const path = [folderOf(manifest), posix.dirname(manifest ?? '.'), '']
      .map((start) => pathFrom(start, target, shelf.repositoryUrl))
      .find((each) => each !== undefined && shelf.markdown.has(each));
    return path ? [{ depth: 0, path, title: text(title), severity: text(severity) }] : [];
  });
}

function outlineOf(
  folder: string,
  guides: OutlineItem[],
  shelf: Shelf,
  entity?: RepositoryEntity,
): OutlineItem[] {
  const stated = (key: string) => (entity ? named(entity, key, shelf) : []);
  const places = folder ? [folder] : ['', '.github'];
  const found = places.flatMap((place) => README_NAMES.map((name) => posix.join(place, name)));
  const readme = stated('readme')[0]?.path ?? found.find((path) => shelf.markdown.has(path));
  const [runbooks, changelog] = [stated('runbooks'), stated('changelog')];
  const placed = new Set([readme, ...[...runbooks, ...changelog].map(({ path }) => path)]);
  const isNew = ({ path }: OutlineItem) => !path || (!placed.has(path) && placed.add(path));
  return [
    ...(readme ? [{ depth: 0, title: 'README', path: readme }] : []),
    ...[...guides, ...stated('doc_links')].filter(isNew),
    ...section('Runbooks', runbooks),
    ...changelog,
  ];
}

/** With no manifest at the top, the repository's own docs go to the nearest ones, if those are all in one folder. */
function nearestFolder(entities: readonly RepositoryEntity[]): string | undefined {
  const depthOf = (folder: string) => (folder ? folder.split('/').length : 0);
  const folders = [...new Set(entities.map(({ path }) => folderOf(path)))].sort(
    (a, b) => depthOf(a) - depthOf(b),
  );
  const [nearest, next] = folders;
  return nearest !== undefined && next !== undefined && depthOf(nearest) === depthOf(next)
    ? undefined
    : nearest;
}

/** Decides which files are docs, whose they are, and in what order they come. */
export function planBooks(all: readonly RepositoryEntity[], shelf: Shelf): Book[] {
  const knownGuides = new Map<string, OutlineItem[]>();
  const guidesIn = (folder: string) => {
    const guides = knownGuides.get(folder) ?? guidesOf(folder, shelf);
    knownGuides.set(folder, guides);
    return guides;
  };
  const guidesFor = (entity: RepositoryEntity, folder: string) => {
    const stated = techDocsFolder(entity, shelf.repositoryUrl);
    if (stated === undefined || stated === folder) return guidesIn(folder);
    // Many point at the docs folder itself, and not at the folder that holds it.
    const guides =
      guidesIn(stated).length > 0 ? guidesIn(stated) : outlineByFolder(stated, filesUnder(stated, shelf));
    return guides.length > 0 ? guides : guidesIn(folder);
  };

  const isMain = ({ draft }: RepositoryEntity) => Number(MAIN_KINDS.includes(draft.kind));
  const entities = all
    .filter(
      ({ draft }) =>
        !['group', 'user'].includes(draft.kind) || draft.annotations?.['backstage.io/techdocs-ref'],
    )
    .sort((a, b) => isMain(b) - isMain(a));
  const nearest = nearestFolder(entities);
  const books = new Map<string, Book>();
  const shelve = (folder: string, outline: OutlineItem[], keys: string[]) => {
    if (outline.length === 0) return;
    const id = digestOf([folder, outline]);
    const book = books.get(id) ?? { folder, entity_keys: [], outline };
    book.entity_keys.push(...keys);
    books.set(id, book);
  };
  for (const entity of entities) {
    const own = folderOf(entity.path);
    const hasOwnDocs = outlineOf(own, guidesIn(own), shelf).length > 0;
    const folder = own === nearest && !hasOwnDocs ? '' : own;
    shelve(folder, outlineOf(folder, guidesFor(entity, folder), shelf, entity), [keyOf(entity.draft)]);
  }
  const general = outlineOf('', guidesIn(''), shelf);
  const taken = new Set([...books.values()].flatMap(({ outline }) => outline.map(({ path }) => path)));
  if (general.some(({ path }) => path && !taken.has(path))) shelve('', general, []);
  return [...books.values()].sort((a, b) => b.outline.length - a.outline.length);
}
