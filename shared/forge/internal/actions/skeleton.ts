// A mold's skeleton: the files beside it, at the commit at which the run was requested.

import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { compileGlob } from '../../../core/glob.ts';
import { parseRepositoryName } from '../../../core/repository.ts';
import { BlobReader } from '../../../platform/github/blobs.ts';
import type { FileChange } from '../../../platform/github/write-commit.ts';
import { fetchFolderFiles, type FolderFile } from '../../../platform/github/write-source.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { MIB } from '../../../platform/limits/units.ts';
import { StepError, type ActionCall } from '../../action.ts';
import { requireFilePath, requireSafePath } from '../../safe-paths.ts';
import { connectForStep } from '../../write-access.ts';
import { TemplateError } from '../template/syntax.pure.ts';

type Values = Record<string, unknown>;

const TEMPLATE_SUFFIX = /\.tmpl$/;

async function openFolder(call: ActionCall, folder: string) {
  const { source } = call;
  if (!source) throw new StepError('A built-in mold has no skeleton');
  const { owner, repo } = parseRepositoryName(source.repository);
  const github = await connectForStep(call, owner);
  const path = posix.join(posix.dirname(source.path), folder);
  const blobs = new BlobReader(github, { owner, name: repo });
  return {
    place: `${source.repository}/${path} at ${source.commit.slice(0, 7)}`,
    files: await fetchFolderFiles(github, { owner, repo }, source.commit, path),
    read: (files: FolderFile[]): Promise<Uint8Array[]> => {
      const { skeletonFiles, skeletonBytes } = forgeLimits;
      if (files.length > skeletonFiles || files.reduce((sum, { size }) => sum + size, 0) > skeletonBytes) {
        throw new StepError(`A step can copy at most ${skeletonFiles} files and ${skeletonBytes / MIB} MiB`);
      }
      return Promise.all(files.map((file) => blobs.read(file)));
    },
  };
}

function render(call: ActionCall, path: string, text: string, values: Values): string {
  try {
    return call.renderSkeleton(text, values);
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    const line = text.slice(0, error.offset ?? 0).split('\n').length;
    throw new StepError(`${path}, line ${line}: ${error.message}`, 'final', { cause: error });
  }
}

const renderIfText = (call: ActionCall, path: string, bytes: Uint8Array, values: Values) =>
  isUtf8(bytes) ? render(call, path, Buffer.from(bytes).toString(), values) : bytes;

/** One file, rendered whatever its name. */
export async function renderFile(call: ActionCall, templatePath: string, values: Values) {
  const path = requireFilePath('template_path', templatePath);
  const { place, files, read } = await openFolder(call, posix.dirname(path));
  const file = files.find((each) => each.path === posix.basename(path));
  const [bytes] = file ? await read([file]) : [];
  if (!file || !bytes) throw new StepError(`There is no file ${posix.basename(path)} in ${place}`);
  return { content: renderIfText(call, path, bytes, values), executable: file.executable };
}

/** A glob with no slash matches at any depth, and one that ends in a slash matches all in that folder. */
function toMatcher(glob: string): (path: string) => boolean {
  const { patternLength } = forgeLimits;
  if (glob.length > patternLength) throw new StepError(`A glob may have at most ${patternLength} characters`);
  return compileGlob(glob.includes('/') ? glob.replace(/^\.\//, '').replace(/\/$/, '/**') : `**/${glob}`);
}

interface FolderRequest {
  source_path: string;
  target_path?: string;
  include?: string[];
  exclude?: string[];
}

/** Names are rendered, and so are the files that end in `.tmpl`. The others are copied as they are. */
export async function renderFolder(
  call: ActionCall,
  request: FolderRequest,
  values: Values,
): Promise<FileChange[]> {
  const target = requireSafePath('target_path', request.target_path ?? '');
  const { place, files, read } = await openFolder(call, requireSafePath('source_path', request.source_path));
  const [include, exclude] = [(request.include ?? []).map(toMatcher), (request.exclude ?? []).map(toMatcher)];
  const chosen = files.filter(({ path }) => {
    const matches = (matcher: (path: string) => boolean) =>
      matcher(path) || matcher(path.replace(TEMPLATE_SUFFIX, ''));
    return (include.length === 0 || include.some(matches)) && !exclude.some(matches);
  });
  if (chosen.length === 0)
    throw new StepError(`There are no ${files.length ? 'matching ' : ''}files in ${place}`);

  const contents = await read(chosen);
  const changes = new Map<string, FileChange>();
  for (const [index, { path: source, executable }] of chosen.entries()) {
    const name = render(call, source, source.replace(TEMPLATE_SUFFIX, ''), values);
    // A name that renders to nothing leaves its file or folder out.
    if (/(^|\/)(\/|$)/.test(name)) continue;
    const path = posix.join(target, requireFilePath('The file', name));
    if (changes.has(path)) throw new StepError(`Two files of ${place} would both be ${path}`);
    const bytes = contents[index] ?? new Uint8Array();
    changes.set(path, {
      path,
      executable,
      content: TEMPLATE_SUFFIX.test(source) ? renderIfText(call, source, bytes, values) : bytes,
    });
  }
  return [...changes.values()];
}
