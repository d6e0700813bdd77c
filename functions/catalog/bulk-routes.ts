import { Readable } from 'node:stream';
import { ApplyBody, ApplyOptions, ApplyResult, ExportQuery } from '../../schemas/catalog-api.ts';
import { Data } from '../../schemas/common.ts';
import { applyManifest } from '../../shared/catalog/apply-manifest.ts';
import { exportCatalog } from '../../shared/catalog/export.ts';
import { readUpload } from '../../shared/formats/upload.ts';
import { route } from '../../shared/platform/http/route.ts';
import { formatLimits } from '../../shared/platform/limits/formats.ts';

export const bulkRoutes = [
  route({
    method: 'POST',
    path: '/catalog/apply',
    summary: 'Create or update the entities of a manifest; nothing is deleted',
    access: 'entity:create',
    rawBody: true,
    maxBodyBytes: formatLimits.fileBytes,
    query: ApplyOptions,
    body: ApplyBody,
    response: Data(ApplyResult),
    async handle({ ctx, bytes, query }) {
      const { content, ...options } = readUpload(ApplyBody, bytes, query);
      return { data: await applyManifest(ctx, content, options) };
    },
  }),
  route({
    method: 'GET',
    path: '/catalog/export',
    summary: 'Download the entities that match, as portico/v1 or Backstage YAML, or as JSON',
    access: 'entity:read',
    rate: 'costly',
    query: ExportQuery,
    produces: ['application/yaml', 'application/json'],
    async handle({ ctx, query }) {
      const { total, chunks } = await exportCatalog(ctx, query);
      const extension = query.format === 'json' ? 'json' : 'yaml';
      const body = Readable.toWeb(Readable.from(chunks, { objectMode: false })) as ReadableStream<Uint8Array>;
      return new Response(body, {
        headers: {
          'Content-Type': `application/${extension}; charset=utf-8`,
          'Content-Disposition': `attachment; filename="catalog.${extension}"`,
          'X-Total-Count': String(total),
        },
      });
    },
  }),
];
