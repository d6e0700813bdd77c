import { posix } from 'node:path';
import { countJsonBytes, toBatches } from '../../../core/batches.ts';
import type { RepositoryView, TreeFile } from '../../../crawl/collector.ts';
import { decodeText } from '../../../formats/text.ts';
import { getIsoNow } from '../../../platform/clock.ts';
import type { Context } from '../../../platform/context.ts';
import { JobPauseError } from '../../../platform/jobs/job.ts';
import { docsLimits } from '../../../platform/limits/docs.ts';
import { MIB } from '../../../platform/limits/units.ts';
import { deleteImage, PART_BYTES, saveImage } from '../../images.ts';
import { deleteDocRecord, docRecords, saveDocRecord, toFileId } from '../../record.ts';
import { findTitle } from '../markdown/plain-text.ts';
import { listImagePaths } from '../markdown/targets.ts';
import type { DocInventory, InventoryDoc, InventoryImage } from './inventory.ts';
import { toTitle } from './outline.ts';

const getSize = ({ size }: TreeFile) => size;
const DOC_BATCH = { count: 100, bytes: 2 * MIB, getSize };
const IMAGE_BATCH = { count: 10, bytes: docsLimits.imageBytes };
const REMOVAL_BATCH = { count: 200, bytes: 5 * MIB };

/** What a commit deletes counts towards its size. With no size on record, this is the most that it can be. */
const getStoredSize = (held: InventoryDoc | InventoryImage): number =>
  held.size ?? ('parts' in held ? held.parts * PART_BYTES : MIB);

/** The inventory holds the crawl's place. Each run does a batch at least, so that the crawl ends. */
function beginBatchOrPause(view: RepositoryView, inventory: DocInventory): void {
  if (inventory.batchesBegun > 0 && view.isOutOfTime?.()) throw new JobPauseError();
  inventory.batchesBegun++;
}

/** A recrawl reads each file again, but only once, however often it pauses. */
const isForced = ({ forced, recrawl }: RepositoryView, held: InventoryDoc | InventoryImage | undefined) =>
  forced && (recrawl === undefined || held?.recrawl !== recrawl);

/** A folder's index or README is called after the folder. */
function toFallbackTitle(repositoryName: string, path: string): string {
  if (!/^(index|readme)\./i.test(posix.basename(path))) return toTitle(path);
  return toTitle(posix.dirname(path).replace(/(^|\/)(\.|\.github|docs)$/, '') || repositoryName);
}

/** Stores the docs that are new or changed. After a rename they are rewritten from the store, with no download. */
export async function copyDocs(
  ctx: Context,
  view: RepositoryView,
  inventory: DocInventory,
  files: TreeFile[],
) {
  const { id: repository_id, name, full_name: repository, html_url: repositoryUrl } = view.repository;
  const isStored = ({ path, sha }: TreeFile) => inventory.docs.get(path)?.sha === sha;
  const due = files.filter(
    (file) =>
      isForced(view, inventory.docs.get(file.path)) ||
      !isStored(file) ||
      inventory.docs.get(file.path)?.repository !== repository,
  );
  for (const batch of toBatches(due, DOC_BATCH)) {
    beginBatchOrPause(view, inventory);
    const heldIds = batch.filter(isStored).map(({ path }) => toFileId(repository_id, path));
    const stored = new Map(
      (await ctx.store.getMany(docRecords, heldIds)).map((record) => [record?.id, record]),
    );
    const docs = await Promise.all(
      batch.map(async ({ path, sha }) => {
        const id = toFileId(repository_id, path);
        const same = stored.get(id);
        const bytes = same && !view.forced ? undefined : await view.read(path);
        const content = bytes ? decodeText(bytes) : same?.content;
        return { id, path, sha, content, updated_at: same?.updated_at ?? getIsoNow(ctx.clock) };
      }),
    );
    await inventory.commit((tx) => {
      for (const { sha, content, ...doc } of docs) {
        if (content === undefined) continue;
        const { path } = doc;
        const title = findTitle(content) ?? toFallbackTitle(name, path);
        saveDocRecord(ctx, tx, { ...doc, source: 'repository', repository_id, repository, title, content });
        const images = listImagePaths(content, { path, repositoryUrl }).slice(
          0,
          docsLimits.imagesPerRepository,
        );
        inventory.docs.set(path, {
          sha,
          repository,
          images,
          size: countJsonBytes(content),
          recrawl: view.recrawl,
        });
      }
    });
  }
}

export async function copyImages(
  view: RepositoryView,
  inventory: DocInventory,
  files: TreeFile[],
): Promise<void> {
  const due = files.filter(
    ({ path, sha }) => isForced(view, inventory.images.get(path)) || inventory.images.get(path)?.sha !== sha,
  );
  const getLargerSize = ({ path, size }: TreeFile) => {
    const before = inventory.images.get(path);
    return Math.max(size, before ? getStoredSize(before) : 0);
  };
  for (const batch of toBatches(due, { ...IMAGE_BATCH, getSize: getLargerSize })) {
    beginBatchOrPause(view, inventory);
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
        const id = toFileId(view.repository.id, path);
        deleteImage(tx, id, before?.parts ?? 0);
        inventory.images.set(path, {
          sha,
          parts: saveImage(tx, id, sha, Buffer.from(bytes)),
          size: bytes.length,
          recrawl: view.recrawl,
        });
      }
    });
  }
}

/** Removes every doc and image that is not among `kept`. */
export async function removeOthers(
  ctx: Context,
  repositoryId: number,
  inventory: DocInventory,
  kept: Set<string>,
) {
  const gone = [...inventory.docs, ...inventory.images].filter(([path]) => !kept.has(path));
  for (const batch of toBatches(gone, { ...REMOVAL_BATCH, getSize: ([, held]) => getStoredSize(held) })) {
    await inventory.commit((tx) => {
      for (const [path, held] of batch) {
        const id = toFileId(repositoryId, path);
        if ('parts' in held) deleteImage(tx, id, held.parts);
        else deleteDocRecord(ctx, tx, id);
        inventory.docs.delete(path);
        inventory.images.delete(path);
      }
    });
  }
}
