import { randomUUID } from 'node:crypto';
import type { CreateDoc, UpdateDoc } from '../../schemas/docs.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, forbidden, invalidField, notFound, tooLarge } from '../platform/errors.ts';
import { requireVersion } from '../platform/if-match.ts';
import { docsLimits } from '../platform/limits/docs.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { loadLibrary, type DocLibrary } from './internal/library.ts';
import { getAuthorId, loadEditCheck, type DocEditCheck } from './internal/written/rights.ts';
import { deleteVersions, saveVersion } from './page-versions.ts';
import { deleteDocRecord, docRecords, saveDocRecord, type DocRecord, type WrittenDoc } from './record.ts';

type Page = DocRecord<WrittenDoc>;

export function checkContent(content: string): void {
  if (content.length <= docsLimits.contentLength) return;
  throw tooLarge(`A page holds at most ${docsLimits.contentLength} characters. Split it into several.`);
}

/** The page, its parent, and so on to the top. */
async function loadAncestry(tx: Transaction, page: Page): Promise<Page[]> {
  const line = [page];
  for (let id = page.parent_id; id; id = line.at(-1)?.parent_id ?? null) {
    if (id === page.id) throw invalidField('parent_id', 'is this page, or one below it');
    const parent = await tx.get(docRecords, id);
    if (parent?.source !== 'portal') throw invalidField('parent_id', 'is not a page written in the portal');
    line.push(parent);
  }
  return line;
}

function requireEditRight(editCheck: DocEditCheck, top: Page): void {
  const reason = editCheck(top);
  if (reason) throw forbidden(reason);
}

async function loadForEdit(tx: Transaction, id: string, editCheck: DocEditCheck, ifMatch?: string | null) {
  const page = await tx.get(docRecords, id.toLowerCase());
  if (!page) throw notFound(`Doc ${id}`);
  if (page.source === 'repository') {
    throw conflict(`This doc comes from ${page.path} in ${page.repository}. Change it there.`);
  }
  const top = (await loadAncestry(tx, page)).at(-1) ?? page;
  requireEditRight(editCheck, top);
  requireVersion(ifMatch, page.version, `${page.updated_by} has changed this page meanwhile`);
  return { page, top };
}

/** `page` with `input` laid over it. A page that leaves its parent stays with the entity or owner of `top`. */
async function applyUpdate(tx: Transaction, library: DocLibrary, page: Page, top: Page, input: UpdateDoc) {
  const { title = page.title, content = page.content, owner_ref = top.owner_ref } = input;
  const parent_id = input.parent_id === undefined ? page.parent_id : (input.parent_id?.toLowerCase() ?? null);
  const entity_id = input.entity_id === undefined ? top.entity_id : (input.entity_id?.toLowerCase() ?? null);
  if (!title.trim()) throw invalidField('title', 'must not be blank');
  checkContent(content);
  if (input.entity_id && !library.catalog.byId(entity_id ?? ''))
    throw invalidField('entity_id', 'is not an entity');
  if (input.owner_ref && (parent_id ?? entity_id)) {
    throw invalidField(
      'owner_ref',
      'is only for a page with no parent and no entity: others have the owner of those',
    );
  }
  const place = {
    parent_id,
    entity_id: parent_id ? null : entity_id,
    owner_ref: (parent_id ?? entity_id) ? null : owner_ref,
  };
  const isPlaced = page.version > 0 && parent_id === page.parent_id && place.entity_id === page.entity_id;
  const order = input.order ?? (isPlaced ? page.order : (library.pages.listAt(place).at(-1)?.order ?? 0) + 1);
  const next: Page = { ...page, ...place, title: title.trim(), content, order };

  const line = await loadAncestry(tx, next);
  const newTop = line.at(-1) ?? next;
  if (input.entity_id && newTop.entity_id !== entity_id)
    throw invalidField('entity_id', "is not its parent's entity");
  const levelsBelow = library.pages
    .buildNavigation(next)
    .reduce((deepest, { depth }) => Math.max(deepest, depth), 0);
  if (line.length + levelsBelow > docsLimits.depth) {
    throw invalidField('parent_id', `would make the tree deeper than ${docsLimits.depth} levels`);
  }
  return { next, newTop };
}

/** The versions hold the text, so the audit log does without. */
const omitContent = ({ content, ...facts }: Page) => facts;

function save(ctx: Context, tx: Transaction, before: Page | undefined, next: Page): Page {
  const page = {
    ...next,
    version: next.version + 1,
    updated_at: getIsoNow(ctx.clock),
    updated_by: ctx.actor.name,
  };
  saveDocRecord(ctx, tx, page);
  saveVersion(tx, page);
  const action = before ? 'doc.updated' : 'doc.created';
  audit(ctx, tx, {
    action,
    id: page.id,
    name: page.title,
    before: before && omitContent(before),
    after: omitContent(page),
  });
  return page;
}

export async function createDoc(ctx: Context, input: CreateDoc): Promise<Page> {
  const [library, editCheck] = await Promise.all([loadLibrary(ctx), loadEditCheck(ctx)]);
  const blank: Page = {
    id: randomUUID(),
    source: 'portal',
    title: '',
    content: '',
    parent_id: null,
    order: 0,
    entity_id: null,
    owner_ref: null,
    version: 0,
    created_by: getAuthorId(ctx),
    updated_by: '',
    updated_at: '',
  };
  return ctx.store.transaction(async (tx) => {
    const { next, newTop } = await applyUpdate(tx, library, blank, blank, input);
    requireEditRight(editCheck, newTop);
    return save(ctx, tx, undefined, next);
  });
}

/** Fields that are left out stay as they are. A move needs the right to both places. */
export async function updateDoc(
  ctx: Context,
  id: string,
  input: UpdateDoc,
  ifMatch?: string | null,
): Promise<Page> {
  const [library, editCheck] = await Promise.all([loadLibrary(ctx), loadEditCheck(ctx)]);
  return ctx.store.transaction(async (tx) => {
    const { page, top } = await loadForEdit(tx, id, editCheck, ifMatch);
    const { next, newTop } = await applyUpdate(tx, library, page, top, input);
    requireEditRight(editCheck, newTop);
    return isSameValue(next, page) ? page : save(ctx, tx, page, next);
  });
}

export async function deleteDoc(ctx: Context, id: string, ifMatch?: string | null): Promise<void> {
  const editCheck = await loadEditCheck(ctx);
  await ctx.store.transaction(async (tx) => {
    const { page } = await loadForEdit(tx, id, editCheck, ifMatch);
    const [child] = (await tx.query(docRecords, 'children', { equal: { parent_id: page.id }, limit: 1 }))
      .items;
    if (child)
      throw conflict(`This page has others below it, such as "${child.title}". Move or delete them first.`);
    deleteDocRecord(ctx, tx, page.id);
    deleteVersions(ctx, tx, page);
    audit(ctx, tx, { action: 'doc.deleted', id: page.id, name: page.title, before: page });
  });
}
