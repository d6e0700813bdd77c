import { BookOpen, LifeBuoy } from 'lucide-react';
import type { Entity } from '../../../schemas/entity.ts';
import { Badge } from '../../ui/badge.tsx';
import { Card, Rows } from '../../ui/card.tsx';
import { humanize, isRecord } from '../../ui/format.ts';
import { FilesCard } from './files-card.tsx';
import { isBlank, SpecValue, toItems, toText, type SpecItem } from './spec-value.tsx';

/** Shown by a card or tab of their own. `spec` is free-form, so the cards take only the shapes they know. */
const SHOWN_ELSEWHERE = [
  'definition',
  'readme',
  'docs',
  'doc_links',
  'changelog',
  'extras',
  'slack_channel',
  'email',
];

export const getContact = ({ spec }: Entity) => ({
  slack: toText(spec.slack_channel),
  email: toText(spec.email) || (isRecord(spec.profile) ? toText(spec.profile.email) : ''),
});

function License({ license: { title, name, expires, ...rest } }: { license: SpecItem }) {
  const hasExpired = Date.parse(toText(expires)) < Date.now();
  return (
    <li className="space-y-2.5 px-4 py-3">
      <p className="flex items-center justify-between gap-2 font-medium">
        {toText(title ?? name) || 'License'}
        {toText(expires) && (
          <Badge tone={hasExpired ? 'danger' : 'neutral'}>
            {hasExpired ? 'Expired' : 'Expires'} {toText(expires)}
          </Badge>
        )}
      </p>
      <SpecValue value={rest} />
    </li>
  );
}

function Pairs({ title, pairs }: { title: string; pairs: Record<string, string> }) {
  if (isBlank(pairs)) return null;
  return (
    <Card title={title}>
      <dl className="grid grid-cols-1 gap-x-6 gap-y-1 wrap-anywhere sm:grid-cols-[fit-content(45%)_minmax(0,1fr)] sm:gap-y-2">
        {Object.entries(pairs).map(([key, value]) => (
          <div key={key} className="contents">
            <dt className="text-faint">{key}</dt>
            <dd>
              <SpecValue value={value} />
            </dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}

export function SpecCards({ entity }: { entity: Entity }) {
  const { spec } = entity;
  const runbooks = toItems(spec.runbooks);
  const licenses = toItems(spec.licenses);
  const interfaces = Object.entries(isRecord(spec.interfaces) ? spec.interfaces : {});
  const carded = Object.entries({ runbooks, licenses, interfaces }).flatMap(([key, items]) =>
    items.length > 0 ? key : [],
  );
  // A team's members have a card of their own.
  if (entity.kind === 'group') carded.push('members');
  const rest = Object.entries(spec).filter(
    ([key, value]) => ![...SHOWN_ELSEWHERE, ...carded].includes(key) && !isBlank(value),
  );
  return (
    <>
      <FilesCard title="Runbooks" icon={LifeBuoy} entity={entity} files={runbooks} />
      <FilesCard title="Guides" icon={BookOpen} entity={entity} files={toItems(spec.doc_links)} />
      {interfaces.length > 0 && (
        <Card title="Interfaces" flush>
          <Rows>
            {interfaces.map(([protocol, details]) => (
              <li key={protocol} className="space-y-2.5 px-4 py-3">
                <Badge tone="accent">{humanize(protocol)}</Badge>
                <SpecValue value={details} />
              </li>
            ))}
          </Rows>
        </Card>
      )}
      {licenses.length > 0 && (
        <Card title="Licenses" flush>
          <Rows>
            {licenses.map((license, at) => (
              <License key={at} license={license} />
            ))}
          </Rows>
        </Card>
      )}
      {rest.length > 0 && (
        <Card title="Details">
          <SpecValue value={Object.fromEntries(rest)} />
        </Card>
      )}
      <Pairs title="Labels" pairs={entity.labels} />
      <Pairs title="Annotations" pairs={entity.annotations} />
    </>
  );
}
