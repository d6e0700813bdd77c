import { Type, type Static } from '@sinclair/typebox';
import { Enum, Nullable, pagingQuery, Strict, Timestamp } from './common.ts';

const Id = Type.String({ format: 'uuid' });
const Source = Enum(['repository', 'portal'], {
  description: 'Crawled from a repository, or written in the portal.',
});

export const DocEntity = Type.Object({
  id: Id,
  kind: Type.String(),
  namespace: Type.String(),
  name: Type.String(),
  title: Nullable(Type.String()),
});
export type DocEntity = Static<typeof DocEntity>;

export const DocSummary = Type.Object({
  id: Id,
  title: Type.String(),
  url: Type.String({ description: 'A path in the portal.' }),
  source: Source,
  repository: Nullable(Type.String({ description: '`owner/name`.' })),
  path: Nullable(Type.String()),
  parent_id: Nullable(Id),
  order: Nullable(Type.Integer()),
  version: Nullable(Type.Integer({ description: 'Of a page written in the portal. Send it as `If-Match`.' })),
  updated_at: Timestamp,
  updated_by: Nullable(Type.String()),
});
export type DocSummary = Static<typeof DocSummary>;

export const Doc = Type.Object({
  ...DocSummary.properties,
  content: Type.String({ description: 'The Markdown source.' }),
  entity: Nullable(DocEntity),
  owner_ref: Nullable(Type.String()),
  source_url: Nullable(Type.String({ description: 'The file on GitHub.' })),
  edit_url: Nullable(Type.String({ description: "The file in GitHub's editor." })),
  can_edit: Type.Boolean({ description: 'Whether the caller may change it in the portal.' }),
});
export type Doc = Static<typeof Doc>;

export const DocHeading = Type.Object({ id: Type.String(), depth: Type.Integer(), text: Type.String() });
export type DocHeading = Static<typeof DocHeading>;

export const RenderedDoc = Type.Object({
  html: Type.String({ description: 'Sanitized.' }),
  toc: Type.Array(DocHeading),
  plain: Type.Boolean({ description: 'It was too intricate to render, so `html` shows its source.' }),
});
export type RenderedDoc = Static<typeof RenderedDoc>;

export const NavigationItem = Type.Object({
  title: Type.String(),
  depth: Type.Integer({
    description: 'From 0. An item belongs to the nearest one before it that is less deep.',
  }),
  id: Nullable(Id),
  url: Nullable(Type.String({ description: 'Null for the heading of a section.' })),
  source: Source,
  severity: Type.Optional(Type.String({ description: 'Of a runbook.' })),
});
export type NavigationItem = Static<typeof NavigationItem>;

export const DocPage = Type.Object({
  ...Doc.properties,
  ...RenderedDoc.properties,
  navigation: Type.Array(NavigationItem),
});
export type DocPage = Static<typeof DocPage>;

export const EntityDocs = Type.Object({
  navigation: Type.Array(NavigationItem),
  can_write: Type.Boolean({ description: 'Whether the caller may add pages to this entity.' }),
});
export type EntityDocs = Static<typeof EntityDocs>;

export const DocCollection = Type.Object({
  title: Type.String(),
  url: Type.String({ description: 'Its first page.' }),
  excerpt: Type.String(),
  repository: Nullable(Type.String()),
  entity: Nullable(DocEntity),
  pages: Type.Integer(),
  updated_at: Timestamp,
});
export type DocCollection = Static<typeof DocCollection>;

const Words = Type.Optional(Type.String({ maxLength: 256 }));

export const DocListQuery = Type.Object({
  q: Words,
  entity_id: Type.Optional(Id),
  repository: Type.Optional(Type.String({ maxLength: 255 })),
  source: Type.Optional(Source),
  ...pagingQuery(),
});
export type DocListQuery = Static<typeof DocListQuery>;

export const DocPageQuery = Type.Object({
  entity_id: Type.Optional(
    Type.String({ format: 'uuid', description: 'Whose navigation to give, if several share the doc.' }),
  ),
});

export const DocCollectionQuery = Type.Object({ q: Words, ...pagingQuery() });
export type DocCollectionQuery = Static<typeof DocCollectionQuery>;

const Content = Type.String({ description: 'Markdown.' });

export const CreateDoc = Strict({
  title: Type.String({ minLength: 1, maxLength: 255 }),
  content: Content,
  parent_id: Type.Optional(Nullable(Id)),
  order: Type.Optional(
    Type.Integer({ minimum: -1e9, maximum: 1e9, description: 'Among its siblings, lowest first.' }),
  ),
  entity_id: Type.Optional(Nullable(Id)),
  owner_ref: Type.Optional(
    Nullable(
      Type.String({ minLength: 1, maxLength: 512, description: 'For a page with no entity and no parent.' }),
    ),
  ),
});
export type CreateDoc = Static<typeof CreateDoc>;

export const UpdateDoc = Type.Partial(CreateDoc);
export type UpdateDoc = Static<typeof UpdateDoc>;

export const PreviewDoc = Strict({ content: Content });

export const DocVersionSummary = Type.Object({
  version: Type.Integer(),
  title: Type.String(),
  created_at: Timestamp,
  created_by: Type.String(),
});
export type DocVersionSummary = Static<typeof DocVersionSummary>;

export const DocVersion = Type.Object({
  ...DocVersionSummary.properties,
  content: Content,
  ...RenderedDoc.properties,
});
export type DocVersion = Static<typeof DocVersion>;
