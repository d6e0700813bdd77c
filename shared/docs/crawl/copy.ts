import { posix } from 'node:path';
import { batches } from '../../core/batches.ts';
import type { RepositoryView, TreeFile } from '../../crawl/collector.ts';
import { decodeText } from '../../formats/text.ts';
import { isoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import { docsLimits } from '../../platform/limits/docs.ts';
import { MIB } from '../../platform/limits/units.ts';
import { dropImage, putImage } from '../images.ts';
import { titleOf } from '../markdown/plain-text.ts';
import { imagePathsIn } from '../markdown/targets.ts';
import { docRecords, dropDoc, fileId, putDoc } from '../record.ts';
import type { Inventory } from './inventory.ts';
import { titleFromName } from './outline.ts';

const sizeOf = ({ size }: TreeFile) => size;
const DOC_BATCH = { count: 100, bytes: 2 * MIB, sizeOf };
const IMAGE_BATCH = { count: 10, bytes: docsLimits.imageBytes, sizeOf };
const REMOVAL_BATCH = { count: 200 };

/** A folder's index or README is called after the folder. */
function untitled(repositoryName: string, path: string): string {
  if (!/^(index|readme)\./i.test(posix.basename(path))) return titleFromName(path);
  return titleFromName(posix.dirname(path).replace(/(^|\/)(\.|\.github|docs)$/, '') || repositoryName);
}

/** Stores the docs that are new or changed. After a rename they are rewritten from the store, with no download. */
export async function copyDocs(ctx: Context, view: RepositoryView, inventory: Inventory, files: TreeFile[]) {
  const { id: repository_id, name, full_name: repository, html_url: repositoryUrl } = view.repository;
  const isHeld = ({ path, sha }: TreeFile) => inventory.docs.get(path)?.sha === sha;
  const due = files.filter(
    (file) => view.forced || !isHeld(file) || inventory.docs.get(file.path)?.repository !== repository,
  );
  for (const batch of batches(due, DOC_BATCH)) {
    const heldIds = batch.filter(isHeld).map(({ path }) => fileId(repository_id, path));
    const stored = new Map(
      (await ctx.store.getMany(docRecords, heldIds)).map((record) => [record?.id, record]),
    );
    const docs = await Promise.all(
      batch.map(async ({ path, sha }) => {
        const id = fileId(repository_id, path);
        const same = stored.get(id);
        const bytes = same && !view.forced ? undefined : await view.read(path);
        const content = bytes ? decodeText(bytes) : same?.content;
        return { id, path, sha, content, updated_at: same?.updated_at ?? isoNow(ctx.clock) };
      }),
    );
    await inventory.commit((tx) => {
      for (const { sha, content, ...doc } of docs) {
        if (content === undefined) continue;
        const { path } = doc;
        const title = titleOf(content) ?? untitled(name, path);
        putDoc(ctx, tx, { ...doc, source: 'repository', repository_id, repository, title, content });
        const images = imagePathsIn(content, { path, repositoryUrl }).slice(
          0,
          docsLimits.imagesPerRepository,
        );
        inventory.docs.set(path, { sha, repository, images });
      }
    });
  }
}

export async function copyImages(
  view: RepositoryView,
  inventory: Inventory,
  files: TreeFile[],
): Promise<void> {
  const due = files.filter(({ path, sha }) => view.forced || inventory.images.get(path)?.sha !== sha);
  for (const batch of batches(due, IMAGE_BATCH)) {
    const images = await Promise.all(
      batch.map(async (file) => ({
        ...file,
        before: inventory.images.get(file.path),
        bytes: await view.read(file.path),
      })),
    );
    await inventory.commit((tx) => {
      for (const { path, sha, before, bytes } of images) {
        if (!bytes) continue;
        const id = fileId(view.repository.id, path);
        dropImage(tx, id, before?.parts ?? 0);
        inventory.images.set(path, { sha, parts: putImage(tx, id, sha, Buffer.from(bytes)) });
      }
    });
  }
}

/** Removes every doc and image that is not among `kept`. */
export async function removeOthers(
  ctx: Context,
  repositoryId: number,
  inventory: Inventory,
  kept: Set<string>,
) {
  const gone = [...inventory.docs, ...inventory.images].filter(([path]) => !kept.has(path));
  for (const batch of batches(gone, REMOVAL_BATCH)) {
    await inventory.commit((tx) => {
      for (const [path, held] of batch) {
        const id = fileId(repositoryId, path);
        if ('parts' in held) dropImage(tx, id, held.parts);
        else dropDoc(ctx, tx, id);
        inventory.docs.delete(path);
        inventory.images.delete(path);
      }
    });
  }
}
