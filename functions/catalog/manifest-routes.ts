import { Data, JsonObject } from '../../schemas/common.ts';
import {
  ConversionOptions,
  ConversionRequest,
  ManifestAnalysis,
  ManifestConversion,
  ManifestOptions,
  ManifestRequest,
  ManifestValidation,
} from '../../schemas/manifest-api.ts';
import { SERVED_SCHEMAS } from '../../schemas/manifests/index.ts';
import { loadCatalog } from '../../shared/catalog/entity-index.ts';
import { checkShoehornIds } from '../../shared/catalog/name-clashes.ts';
import { getOwn } from '../../shared/core/values.ts';
import { analyzeManifest } from '../../shared/formats/analyze.ts';
import { convertManifest } from '../../shared/formats/convert.ts';
import { readUpload } from '../../shared/formats/upload.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { notFound } from '../../shared/platform/errors.ts';
import { route } from '../../shared/platform/http/route.ts';
import { formatLimits } from '../../shared/platform/limits/formats.ts';

/** These routes store nothing, so whoever may read the catalog may use them. */
const uploadOptions = {
  method: 'POST',
  access: 'entity:read',
  rawBody: true,
  maxBodyBytes: formatLimits.fileBytes,
} as const;

export const manifestRoutes = [
  route({
    ...uploadOptions,
    path: '/manifest/validate',
    summary: 'Check a manifest of any format',
    query: ManifestOptions,
    body: ManifestRequest,
    response: ManifestValidation,
    async handle({ ctx, bytes, query }) {
      const { content, path, strict } = readUpload(ManifestRequest, bytes, query);
      const result = await validateManifest(content, { path, strict, features: ctx.features });
      const taken = checkShoehornIds(await loadCatalog(ctx), result.entities);
      return { ...result, warnings: [...result.warnings, ...taken] };
    },
  }),
  route({
    ...uploadOptions,
    path: '/manifest/analyze',
    summary: 'Score how fully a manifest describes its entities, with ranked advice',
    query: ManifestOptions,
    body: ManifestRequest,
    response: Data(ManifestAnalysis),
    async handle({ ctx, bytes, query }) {
      const { content, path, strict } = readUpload(ManifestRequest, bytes, query);
      return { data: await analyzeManifest(content, { path, strict, features: ctx.features }) };
    },
  }),
  route({
    ...uploadOptions,
    path: '/manifest/convert',
    summary: 'Rewrite a manifest in another format',
    query: ConversionOptions,
    body: ConversionRequest,
    response: Data(ManifestConversion),
    async handle({ bytes, query }) {
      const { content, path, strict, to, targetType } = readUpload(ConversionRequest, bytes, query);
      return { data: await convertManifest(content, to ?? targetType ?? 'portico', { path, strict }) };
    },
  }),
  route({
    method: 'GET',
    path: '/schemas/:name',
    summary: 'The JSON Schema of a file format, for editors',
    access: 'public',
    response: JsonObject,
    handle({ params, responseHeaders }) {
      const schema = getOwn(SERVED_SCHEMAS, params.name.replace(/\.json$/, ''));
      if (!schema) throw notFound(`That schema, among ${Object.keys(SERVED_SCHEMAS).join(', ')},`);
      responseHeaders.set('Access-Control-Allow-Origin', '*');
      return schema;
    },
  }),
];
