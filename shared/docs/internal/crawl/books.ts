import { posix } from 'node:path';
import { toEntityKey } from '../../../core/reference.ts';
import { isList, isMapping } from '../../../core/values.ts';
import type { RepositoryEntity } from '../../../crawl/collector.ts';
import { resolveInRepository } from '../../../formats/paths.ts';
import { toDigest } from '../../../platform/digest.ts';
import type { DocBook, OutlineItem } from '../site.ts';
import type { MkDocsConfig } from './mkdocs.ts';
import { buildFolderOutline, toSection } from './outline.ts';

/** What a repository has that could be docs. */
export interface DocFiles {
  repositoryUrl: string;
  /** Markdown files that are not excluded. */
  markdown: ReadonlySet<string>;
  /** By the folder that holds the mkdocs.yml. */
  mkdocs: ReadonlyMap<string, MkDocsConfig>;
}

const README_NAMES = ['README', 'readme', 'Readme', 'ReadMe'].flatMap((name) =>
  ['md', 'MD', 'markdown', 'mdx'].map((extension) => `${name}.${extension}`),
);
const MANIFEST_FOLDER = /(^|\/)\.(shoehorn|backstage|portico|gantry|github)(\/.*)?$/;
const NOT_DOCS = /(^|\/)(node_modules|site-packages|\.[^/]+)\//;
/** When several entities share docs, the docs are called after one of these. */
const MAIN_KINDS = ['service', 'website', 'library', 'component'];

const normalizeFolder = (folder: string) => posix.normalize(folder).replace(/^\.\/?$|\/$/, '');

/** The part of the repository that a manifest describes. */
const getFolder = (manifest: string | null) =>
  normalizeFolder(posix.dirname(manifest ?? '.').replace(MANIFEST_FOLDER, ''));

function resolvePath(folder: string, target: string, repositoryUrl?: string): string | undefined {
  const path = resolveInRepository(target, { path: posix.join(folder, 'file'), repositoryUrl });
  return path === undefined ? undefined : normalizeFolder(path);
}

/** The folder that `backstage.io/techdocs-ref` names, if it is in this repository. */
function findTechDocsFolder({ draft, path }: RepositoryEntity, repositoryUrl: string): string | undefined {
  const reference = draft.annotations?.['backstage.io/techdocs-ref'] ?? draft.spec?.techDocsRef;
  if (typeof reference !== 'string') return undefined;
  const target = reference.trim().replace(/^(dir|url):/, '');
  return resolvePath(posix.dirname(path ?? '.'), target || '.', repositoryUrl);
}

/** The folders in which a mkdocs.yml would count. */
export const collectSiteFolders = (
  entities: readonly RepositoryEntity[],
  repositoryUrl: string,
): Set<string> =>
  new Set([
    '',
    ...entities.flatMap((each) => [getFolder(each.path), findTechDocsFolder(each, repositoryUrl) ?? '']),
  ]);

function listFilesUnder(folder: string, { markdown }: DocFiles): string[] {
  const prefix = folder && `${folder}/`;
  return [...markdown].filter((path) => path.startsWith(prefix) && !NOT_DOCS.test(path.slice(prefix.length)));
}

/** The pages of the docs folder that belongs to `folder`, in the order of its mkdocs.yml if there is one. */
function buildGuides(folder: string, docFiles: DocFiles): OutlineItem[] {
  const { docs_dir = 'docs', nav } = docFiles.mkdocs.get(folder) ?? {};
  const home = resolvePath(folder, docs_dir);
  if (home === undefined) return [];
  const paths = listFilesUnder(home, docFiles);
  const listed = (nav ?? []).flatMap((item) => {
    if (item.path === undefined) return [item];
    const path = resolvePath(home, item.path.replace(/^\/|#[^/.]*$/g, ''));
    return path && docFiles.markdown.has(path) ? [{ ...item, path }] : [];
  });
  const placed = new Set(listed.map(({ path }) => path));
  const others = buildFolderOutline(
    home,
    paths.filter((path) => !placed.has(path)),
  );
  return listed.some(({ path }) => path) ? [...listed, ...toSection('More', others)] : others;
}

/** The files that a manifest names under one key of `spec`. Formats disagree on where their paths start. */
function listSpecFiles(
  { draft, path: manifest }: RepositoryEntity,
  key: string,
  docFiles: DocFiles,
): OutlineItem[] {
  const value = draft.spec?.[key];
  const toText = (field: unknown) => (typeof field === 'string' && field ? field : undefined);
  return (isList(value) ? value : [value]).flatMap((entry) => {
    const {
      path: given,
      title,
      severity,
    } = isMapping(entry) ? entry : { path: entry, title: '', severity: '' };
    const target = toText(given)?.replace(/#.*/, '');
    if (!target) return [];
    const path = [getFolder(manifest), posix.dirname(manifest ?? '.'), '']
      .map((start) => resolvePath(start, target, docFiles.repositoryUrl))
      .find((each) => each !== undefined && docFiles.markdown.has(each));
    return path ? [{ depth: 0, path, title: toText(title), severity: toText(severity) }] : [];
  });
}

function buildOutline(
  folder: string,
  guides: OutlineItem[],
  docFiles: DocFiles,
  entity?: RepositoryEntity,
): OutlineItem[] {
  const listStated = (key: string) => (entity ? listSpecFiles(entity, key, docFiles) : []);
  const places = folder ? [folder] : ['', '.github'];
  const found = places.flatMap((place) => README_NAMES.map((name) => posix.join(place, name)));
  const readme = listStated('readme')[0]?.path ?? found.find((path) => docFiles.markdown.has(path));
  const [runbooks, changelog] = [listStated('runbooks'), listStated('changelog')];
  const placed = new Set([readme, ...[...runbooks, ...changelog].map(({ path }) => path)]);
  const isNew = ({ path }: OutlineItem) => !path || (!placed.has(path) && placed.add(path));
  return [
    ...(readme ? [{ depth: 0, title: 'README', path: readme }] : []),
    ...[...guides, ...listStated('doc_links')].filter(isNew),
    ...toSection('Runbooks', runbooks),
    ...changelog,
  ];
}

/** With no manifest at the top, the repository's own docs go to the nearest ones, if those are all in one folder. */
function findNearestFolder(entities: readonly RepositoryEntity[]): string | undefined {
  const getDepth = (folder: string) => (folder ? folder.split('/').length : 0);
  const folders = [...new Set(entities.map(({ path }) => getFolder(path)))].sort(
    (a, b) => getDepth(a) - getDepth(b),
  );
  const [nearest, next] = folders;
  return nearest !== undefined && next !== undefined && getDepth(nearest) === getDepth(next)
    ? undefined
    : nearest;
}

/** Decides which files are docs, whose they are, and in what order they come. */
export function planBooks(all: readonly RepositoryEntity[], docFiles: DocFiles): DocBook[] {
  const knownGuides = new Map<string, OutlineItem[]>();
  const getGuides = (folder: string) => {
    const guides = knownGuides.get(folder) ?? buildGuides(folder, docFiles);
    knownGuides.set(folder, guides);
    return guides;
  };
  const getEntityGuides = (entity: RepositoryEntity, folder: string) => {
    const listStated = findTechDocsFolder(entity, docFiles.repositoryUrl);
    if (listStated === undefined || listStated === folder) return getGuides(folder);
    // Many point at the docs folder itself, and not at the folder that holds it.
    const guides =
      getGuides(listStated).length > 0
        ? getGuides(listStated)
        : buildFolderOutline(listStated, listFilesUnder(listStated, docFiles));
    return guides.length > 0 ? guides : getGuides(folder);
  };

  const isMain = ({ draft }: RepositoryEntity) => Number(MAIN_KINDS.includes(draft.kind));
  const entities = all
    .filter(
      ({ draft }) =>
        !['group', 'user'].includes(draft.kind) || draft.annotations?.['backstage.io/techdocs-ref'],
    )
    .sort((a, b) => isMain(b) - isMain(a));
  const nearest = findNearestFolder(entities);
  const books = new Map<string, DocBook>();
  const addBook = (folder: string, outline: OutlineItem[], keys: string[]) => {
    if (outline.length === 0) return;
    const id = toDigest([folder, outline]);
    const book = books.get(id) ?? { folder, entity_keys: [], outline };
    book.entity_keys.push(...keys);
    books.set(id, book);
  };
  for (const entity of entities) {
    const own = getFolder(entity.path);
    const hasOwnDocs = buildOutline(own, getGuides(own), docFiles).length > 0;
    const folder = own === nearest && !hasOwnDocs ? '' : own;
    addBook(folder, buildOutline(folder, getEntityGuides(entity, folder), docFiles, entity), [
      toEntityKey(entity.draft),
    ]);
  }
  const general = buildOutline('', getGuides(''), docFiles);
  const taken = new Set([...books.values()].flatMap(({ outline }) => outline.map(({ path }) => path)));
  if (general.some(({ path }) => path && !taken.has(path))) addBook('', general, []);
  return [...books.values()].sort((a, b) => b.outline.length - a.outline.length);
}
