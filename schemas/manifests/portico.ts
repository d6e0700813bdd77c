import { Type } from '@sinclair/typebox';
import { Enum, JsonObject, Strict } from '../common.ts';
import { DeclaredRelation, DraftOrigin, entityFields, EntityName } from '../entity.ts';
import { KINDS, RELATION_TYPES, type Kind } from '../vocabulary.ts';
import { LinkUrl, Open, OptionalText, Text, TextList } from './parts.ts';

export const PORTICO_VERSION = 'portico/v1';

/** `data_pipeline` as `DataPipeline`. */
export const formatKind = (kind: Kind): string =>
  kind === 'api' ? 'API' : kind.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());

const links = Type.Optional(
  Type.Array(Strict({ ...entityFields.links.items.properties, url: LinkUrl }), {
    maxItems: entityFields.links.maxItems,
  }),
);
const owner = { ...entityFields.owner_ref, description: 'A team, or `user:name`, or an email address.' };
const REFERENCES = "Entities as `[kind:][namespace/]name`. The namespace defaults to this entity's.";

const Relation = Strict({
  ...DeclaredRelation.properties,
  exact: Type.Optional(Type.Boolean({ description: 'Take the target as written, filling in no default.' })),
});

export const PorticoSpec = Open(
  {
    type: entityFields.type,
    lifecycle: entityFields.lifecycle,
    tier: entityFields.tier,
    owner,
    links,
    system: Type.Optional(Text({ description: 'The system that this is part of.' })),
    domain: Type.Optional(Text({ description: 'The domain that this is part of.' })),
    ...Object.fromEntries(RELATION_TYPES.map((type) => [type, TextList({ description: REFERENCES })])),
    relations: Type.Optional(Type.Array(Relation, { description: 'Relations that carry `via` or `notes`.' })),
  },
  { description: 'Other keys are kept as data. `{$text: path}`, `$yaml` and `$json` bring in a file.' },
);

export const PorticoManifest = Strict({
  $schema: OptionalText(),
  apiVersion: Type.Literal(PORTICO_VERSION),
  kind: Enum([...KINDS.map(formatKind), 'Team']),
  metadata: Strict({
    name: EntityName,
    namespace: Type.Optional(EntityName),
    title: entityFields.title,
    description: entityFields.description,
    owner,
    tags: entityFields.tags,
    labels: entityFields.labels,
    annotations: entityFields.annotations,
    links,
    scm: entityFields.scm,
  }),
  spec: Type.Optional(PorticoSpec),
  verbatim: Type.Optional({
    ...JsonObject,
    description: 'Data for `spec` that is taken as it stands, such as a key that `spec` would interpret.',
  }),
  origin: Type.Optional(DraftOrigin),
  rendered: Type.Optional(
    Type.Boolean({ description: 'Braces in the name are its own: the file is no skeleton.' }),
  ),
});
