import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  CreateDoc,
  Doc,
  DocCollection,
  DocCollectionQuery,
  DocListQuery,
  DocPage,
  DocPageQuery,
  DocSummary,
  DocVersion,
  DocVersionSummary,
  EntityDocs,
  PreviewDoc,
  RenderedDoc,
  UpdateDoc,
} from '../../schemas/docs.ts';
import { checkContent, createDoc, deleteDoc, updateDoc } from '../../shared/docs/edit-page.ts';
import { readImage } from '../../shared/docs/images.ts';
import { listCollections, listDocs } from '../../shared/docs/list.ts';
import { listVersions, readVersion } from '../../shared/docs/page-versions.ts';
import { loadDocView, loadEntityDocs, readDocPage } from '../../shared/docs/read.ts';
import type { DocRecord } from '../../shared/docs/record.ts';
import { renderDoc } from '../../shared/docs/render-markdown.ts';
import type { Context } from '../../shared/platform/context.ts';
import { route } from '../../shared/platform/http/route.ts';

/** An SVG that is opened as a page may style itself and embed pictures, and can do nothing else. */
const IMAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

const toDocResponse = async (ctx: Context, record: DocRecord) => ({
  data: (await loadDocView(ctx, record)).doc,
});

export const docsRoutes = [
  route({
    method: 'GET',
    path: '/docs',
    summary: 'List docs',
    access: 'docs:read',
    query: DocListQuery,
    response: PageOf(DocSummary),
    handle: ({ ctx, query }) => listDocs(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/docs/collections',
    summary: 'List the entities, repositories and trees of pages that have docs',
    access: 'docs:read',
    query: DocCollectionQuery,
    response: PageOf(DocCollection),
    handle: ({ ctx, query }) => listCollections(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/docs/tree',
    summary: "Get the navigation tree of an entity's docs",
    access: 'docs:read',
    query: Type.Object({ entity_id: Type.String({ format: 'uuid' }) }),
    response: Data(EntityDocs),
    handle: async ({ ctx, query }) => ({ data: await loadEntityDocs(ctx, query.entity_id) }),
  }),
  route({
    method: 'GET',
    path: '/docs/images/:id',
    summary: 'Get an image that a crawled doc shows',
    access: 'docs:read',
    produces: ['image/*'],
    async handle({ ctx, params, headers: asked }) {
      const { sha, type, bytes } = await readImage(ctx, params.id);
      const headers = {
        'Content-Type': type,
        'Content-Security-Policy': IMAGE_POLICY,
        'Cache-Control': 'private, max-age=60',
        ETag: `"${sha}"`,
      };
      if (asked.get('if-none-match')?.includes(sha)) return new Response(null, { status: 304, headers });
      return new Response(new Uint8Array(bytes), { headers });
    },
  }),
  route({
    method: 'POST',
    path: '/docs/preview',
    summary: 'Render Markdown without saving it',
    access: 'docs:write',
    body: PreviewDoc,
    response: Data(RenderedDoc),
    async handle({ ctx, body: { content } }) {
      checkContent(content);
      return { data: await renderDoc(ctx, { content, title: '' }) };
    },
  }),
  route({
    method: 'POST',
    path: '/docs',
    summary: 'Write a page',
    access: 'docs:write',
    status: 201,
    body: CreateDoc,
    response: Data(Doc),
    handle: async ({ ctx, body }) => toDocResponse(ctx, await createDoc(ctx, body)),
  }),
  route({
    method: 'GET',
    path: '/docs/:id',
    summary: 'Get a doc, rendered, with its table of contents and navigation',
    access: 'docs:read',
    query: DocPageQuery,
    response: Data(DocPage),
    handle: async ({ ctx, params, query }) => ({ data: await readDocPage(ctx, params.id, query.entity_id) }),
  }),
  route({
    method: 'PUT',
    path: '/docs/:id',
    summary: 'Change or move a page. Fields that are left out stay as they are',
    access: 'docs:write',
    body: UpdateDoc,
    response: Data(Doc),
    handle: async ({ ctx, params, body, headers }) =>
      toDocResponse(ctx, await updateDoc(ctx, params.id, body, headers.get('if-match'))),
  }),
  route({
    method: 'DELETE',
    path: '/docs/:id',
    summary: 'Delete a page and its versions',
    access: 'docs:write',
    status: 204,
    handle: ({ ctx, params, headers }) => deleteDoc(ctx, params.id, headers.get('if-match')),
  }),
  route({
    method: 'GET',
    path: '/docs/:id/versions',
    summary: 'List the versions of a page',
    access: 'docs:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(DocVersionSummary),
    handle: ({ ctx, params, query }) => listVersions(ctx, params.id, query),
  }),
  route({
    method: 'GET',
    path: '/docs/:id/versions/:version',
    summary: 'Get one version of a page',
    access: 'docs:read',
    response: Data(DocVersion),
    async handle({ ctx, params }) {
      const version = await readVersion(ctx, params.id, params.version);
      return { data: { ...version, ...(await renderDoc(ctx, version)) } };
    },
  }),
  route({
    method: 'POST',
    path: '/docs/:id/versions/:version/restore',
    summary: "Make an earlier version's title and text the newest",
    access: 'docs:write',
    response: Data(Doc),
    async handle({ ctx, params, headers }) {
      const { title, content } = await readVersion(ctx, params.id, params.version);
      return toDocResponse(ctx, await updateDoc(ctx, params.id, { title, content }, headers.get('if-match')));
    },
  }),
];
