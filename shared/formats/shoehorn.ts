import type { Static } from '@sinclair/typebox';
import type { DeclaredRelation } from '../../schemas/entity.ts';
import {
  SHOEHORN_ICONS,
  SHOEHORN_TARGET_TYPES,
  SHOEHORN_TYPES,
  ShoehornManifest,
} from '../../schemas/manifests/shoehorn.ts';
import { DEFAULT_NAMESPACE, KINDS, RELATION_TYPES, type Kind } from '../../schemas/vocabulary.ts';
import { foldCase, formatReference, parseOwner } from '../core/reference.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { compact, dropIfEmpty, getOwn, omit } from '../core/values.ts';
import { isHttpUrl } from '../platform/validation.ts';
import { matchWord } from './conform.ts';
import { reportUnlistedKind, toWebLinks, type PartialDraft } from './draft.ts';
import { hasScheme } from './paths.ts';
import { quoteText, type CheckedValue, type ManifestReading } from './reading.ts';

type Manifest = CheckedValue<Static<typeof ShoehornManifest>>;

const RENAMED_TYPES: Record<string, Kind> = { frontend: 'website', team: 'group' };
const PERSONAL_ROLES = ['user', 'productOwner', 'designer', 'manager'];

export const parseShoehornType = (type: string): Kind =>
  getOwn(RENAMED_TYPES, type.toLowerCase()) ?? matchWord(type, KINDS) ?? 'component';

function checkId(reading: ManifestReading, id: string): void {
  const path = ['service', 'id'];
  if (/[A-Z]/.test(id)) reading.error(path, 'must not contain uppercase letters');
  if (id.includes('_')) reading.error(path, 'must not contain underscores (use hyphens)');
  if (/^-|-$/.test(id)) reading.error(path, 'must not start or end with a hyphen');
}

function checkConventions(reading: ManifestReading, { tags, links, integrations }: Manifest): void {
  integrations?.licenses?.forEach((license, index) => {
    for (const key of ['purchased', 'expires'] as const) {
      if (!license[key] || /^\d{4}-\d\d-\d\d/.test(license[key])) continue;
      reading.warn(
        ['integrations', 'licenses', index, key],
        'is kept as text, not as a date',
        'Write it as YYYY-MM-DD.',
      );
    }
  });
  for (const tag of tags?.filter((each) => each !== each.toLowerCase()) ?? []) {
    reading.report('warning', ['tags'], `Tag '${tag}' should be lowercase`);
  }
  links?.forEach(({ icon }, index) => {
    if (!icon || matchWord(icon, SHOEHORN_ICONS)) return;
    const problem = `must be a recognized icon name${formatSuggestion(icon, SHOEHORN_ICONS)}`;
    reading.warn(['links', index, 'icon'], problem, `Use one of: ${SHOEHORN_ICONS.join(', ')}.`);
  });
}

/** The first team or user owns the entity. Everybody else listed is a further owner, with their role noted. */
function readOwners(reading: ManifestReading, manifest: Manifest) {
  const isMissing = reading.value.owner == null || manifest.owner?.length === 0;
  if (isMissing && !reading.options.partial && manifest.service?.type !== 'catalog-source') {
    reading.error(['owner'], 'is required', 'Add at least one, such as owner: [{type: team, id: payments}].');
  }
  const owners = (manifest.owner ?? []).flatMap(({ id, type }, index) => {
    if (!id) return [];
    const role =
      type === 'team' || type === 'user' ? undefined : (type ?? reading.getWritten(['owner', index, 'type']));
    const kind = type === 'team' ? 'group' : PERSONAL_ROLES.includes(type ?? '') ? 'user' : undefined;
    return [{ ref: kind && parseOwner(id).kind !== kind ? `${kind}:${id}` : id, role }];
  });
  const first = owners.find(({ role }) => !role) ?? owners[0];
  const further = owners
    .filter((owner) => owner !== first)
    .map(({ ref, role }): DeclaredRelation => ({
      type: 'ownedBy',
      target: formatReference(parseOwner(ref)),
      notes: role,
    }));
  return { first, further };
}

function readRelations(reading: ManifestReading, { relations = [], service }: Manifest): DeclaredRelation[] {
  return relations.flatMap(({ type: word, target = '', via, notes }, index) => {
    const colon = target.indexOf(':');
    const [kind, name] = [
      target.slice(0, Math.max(colon, 0)).trim().toLowerCase(),
      target.slice(colon + 1).trim(),
    ];
    const path = ['relations', index, 'target'];
    if (kind && !matchWord(kind, SHOEHORN_TARGET_TYPES)) {
      const hint = formatSuggestion(kind, SHOEHORN_TARGET_TYPES);
      reading.error(path, `must have one of these types: ${SHOEHORN_TARGET_TYPES.join(', ')}${hint}`);
    }
    if (
      service?.id &&
      foldCase(name) === foldCase(service.id) &&
      !['topic', 'channel', 'oncall'].includes(kind)
    ) {
      reading.warn(path, 'is a self-referencing relation: it points at this same entity');
    }
    const type = word && matchWord(word, RELATION_TYPES);
    return type && name
      ? [{ type, target: formatReference({ kind, namespace: DEFAULT_NAMESPACE, name }), via, notes }]
      : [];
  });
}

/** A link to a file of the repository breaks the format's rules, but the documentation pages can show it. */
const readDocLinks = (reading: ManifestReading, { links = [] }: Manifest) =>
  links.flatMap(({ name }, index) => {
    const path = reading.getWritten(['links', index, 'url']);
    const isFile =
      path && !hasScheme(path) && /^\.{1,2}\/|^[\w/ -]+(\.\w+)?\.(md|markdown)(#.*)?$/i.test(path);
    return isFile ? [{ title: name ?? path, path }] : [];
  });

function findSlackChannel({ extras = [] }: Manifest): string | undefined {
  const target = extras.filter(({ type }) => type?.toLowerCase() === 'slackchannel')[0]?.target;
  return target && `#${target.replace(/^(channel:)?#?/, '')}`;
}

/** The OpenAPI file is looked for from the folder that holds `.shoehorn`, the repository's root, then beside the manifest. */
async function readDefinition(reading: ManifestReading, { interfaces }: Manifest) {
  const target = interfaces?.http?.openapi;
  if (!target) return {};
  const link = isHttpUrl(target) ? { definition_url: target } : undefined;
  if (!reading.options.readFile) return link;
  const home = /^(.+\/)\.shoehorn\//.exec(reading.options.path ?? '')?.[1] ?? '';
  const path = target.replace(/^\//, '');
  const [first = target, ...others] = link ? [] : new Set([`/${home}${path}`, `/${path}`, target]);
  let file = await reading.includes.read(first);
  for (const other of others) if ('problem' in file) file = await reading.includes.read(other);
  if ('text' in file) return { definition: file.text };
  if (!link) reading.warn(['interfaces', 'http', 'openapi'], `${quoteText(target)} ${file.problem}`);
  return link;
}

export async function readShoehorn(reading: ManifestReading): Promise<PartialDraft> {
  const word = reading.getWritten(['service', 'type']);
  const kind = word ? parseShoehornType(word) : 'service';
  reportUnlistedKind(reading, ['service', 'type'], SHOEHORN_TYPES, kind);
  const manifest = reading.check(ShoehornManifest, 'warning');
  const { service = {}, integrations = {}, docs = {}, annotations, links } = manifest;
  if (service.id) checkId(reading, service.id);
  checkConventions(reading, manifest);
  const owners = readOwners(reading, manifest);
  const type = service.type ?? word;

  const spec = {
    ...integrations,
    runbooks: integrations.runbooks?.filter(({ path, title }) => path ?? title),
    readme: docs.readme,
    docs: dropIfEmpty(omit(docs, ['readme'])),
    interfaces: manifest.interfaces,
    ...(await readDefinition(reading, manifest)),
    members: service.members,
    email: kind === 'group' ? annotations?.email : undefined,
    slack_channel: findSlackChannel(manifest),
    extras: manifest.extras,
    doc_links: dropIfEmpty(readDocLinks(reading, manifest)),
  };
  return {
    kind,
    namespace: DEFAULT_NAMESPACE,
    name: service.id,
    title: service.name,
    description: manifest.description ?? service.description,
    type,
    tier: service.tier,
    lifecycle: manifest.lifecycle,
    owner_ref: owners.first?.ref,
    tags: manifest.tags,
    annotations,
    links: links && toWebLinks(links.flatMap(({ name, ...link }) => ({ title: name, ...link }))),
    spec: dropIfEmpty(compact(spec)),
    relations: dropIfEmpty([...readRelations(reading, manifest), ...owners.further]),
    origin: {
      format: 'shoehorn',
      kind: type ?? 'service',
      extra: owners.first?.role ? { owner_type: owners.first.role } : undefined,
    },
  };
}
